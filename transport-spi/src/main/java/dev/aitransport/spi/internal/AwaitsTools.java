package dev.aitransport.spi.internal;

/** An encoder that can tell a silent reply from one whose tool is still at work. */
public interface AwaitsTools {
  /**
   * Returns whether a tool of this reply is running, under a time limit of its own. Thread-safe.
   */
  boolean awaitsTool();
}
