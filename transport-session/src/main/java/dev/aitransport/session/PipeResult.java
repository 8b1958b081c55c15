package dev.aitransport.session;

import org.jspecify.annotations.Nullable;

/**
 * How one reply ended.
 *
 * @param status what the run should do now; never {@link RunStatus#ACTIVE}
 * @param stepId the step that held the reply; pipe again with it to replace this attempt
 * @param error what failed, if the status is {@link RunStatus#ERROR}
 */
public record PipeResult(RunStatus status, String stepId, @Nullable Throwable error) {}
