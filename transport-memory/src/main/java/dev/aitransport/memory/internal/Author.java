package dev.aitransport.memory.internal;

import org.jspecify.annotations.Nullable;

/** Who writes, and whether they may change messages that others created. */
public record Author(
    @Nullable String clientId, @Nullable String connectionId, boolean mayChangeAny) {}
