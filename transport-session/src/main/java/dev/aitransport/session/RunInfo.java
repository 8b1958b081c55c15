package dev.aitransport.session;

import dev.aitransport.spi.TransportException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A run at one moment.
 *
 * @param id the run id
 * @param status where it stands
 * @param clientId who asked for it, if they were identified
 * @param lastActivity when it was last written to; an active run that is old has lost its agent
 * @param error what the agent reported, if the status is {@link RunStatus#ERROR}
 */
public record RunInfo(
    String id,
    RunStatus status,
    @Nullable String clientId,
    Instant lastActivity,
    @Nullable TransportException error) {}
