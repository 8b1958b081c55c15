package dev.aitransport.session;

/** Where a run stands. */
public enum RunStatus {
  /** An agent is working on it. */
  ACTIVE,
  /** It waits for a tool result or an approval. */
  SUSPENDED,
  /** It ended with a whole answer. */
  COMPLETE,
  /** It was stopped. */
  CANCELLED,
  /** It failed. */
  ERROR;

  /** Returns whether the run is over for good. */
  public boolean isEnded() {
    return this != ACTIVE && this != SUSPENDED;
  }
}
