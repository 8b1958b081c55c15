package dev.aitransport.session;

import org.jspecify.annotations.Nullable;

/**
 * A client's attempt to act on a run, for a policy to allow or refuse.
 *
 * @param sessionName the channel's name
 * @param runId the run
 * @param runClientId who asked for the run, if they were identified
 * @param senderClientId who is asking now, as Ably verified it, if they were identified
 * @param kind {@code cancel}, or the codec's kind of input, such as {@code tool-approval-response},
 *     {@code tool-result} or, for steering, {@code user-message}
 */
public record RunRequest(
    String sessionName,
    String runId,
    @Nullable String runClientId,
    @Nullable String senderClientId,
    String kind) {
  /** Returns whether the sender is the identified client who asked for the run. */
  public boolean isFromOwner() {
    return senderClientId != null && senderClientId.equals(runClientId);
  }
}
