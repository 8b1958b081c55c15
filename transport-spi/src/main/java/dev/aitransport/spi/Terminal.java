package dev.aitransport.spi;

/** Whether an output ends a reply, and how. The last terminal output decides what the run does. */
public enum Terminal {
  /** More may follow. */
  NONE,
  /** The reply is whole. */
  COMPLETE,
  /** The reply waits for a tool result or an approval. */
  SUSPEND,
  /** The reply was stopped. */
  CANCELLED,
  /** The reply failed. */
  ERROR
}
