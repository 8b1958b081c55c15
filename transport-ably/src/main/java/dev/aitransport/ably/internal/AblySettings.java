package dev.aitransport.ably.internal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What the builder was told.
 *
 * @param nativeCalls null to write over REST
 * @param maxMessageSize 0 for what the connection reports
 * @param channelRate 0 for no limit, as is {@code connectionRate}
 */
public record AblySettings(
    @Nullable NativeCalls nativeCalls,
    boolean wholeAppends,
    int maxMessageSize,
    int channelRate,
    int connectionRate,
    int channelsPerConnection,
    int maxConnections,
    Duration idleTimeout,
    Duration timeout) {}
