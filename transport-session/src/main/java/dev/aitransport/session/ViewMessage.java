package dev.aitransport.session;

import org.jspecify.annotations.Nullable;

/**
 * A message as a view shows it.
 *
 * @param id what edits, regenerations and answers name it by; neighbours may share one
 * @param message the message
 * @param runId the run that holds it, or null for a message that starts a turn
 * @param clientId who asked: its sender, or the client that its run answers
 * @param branch which alternative is shown here, from 0, oldest first
 * @param branchCount how many alternatives there are; 1 unless it was edited or regenerated
 * @param <TMessage> the codec's message type
 */
public record ViewMessage<TMessage>(
    String id,
    TMessage message,
    @Nullable String runId,
    @Nullable String clientId,
    int branch,
    int branchCount) {}
