package dev.aitransport.session.internal;

import dev.aitransport.spi.TransportException;

/** What the sender of a late answer is told, by the agent or by its own session. */
public final class LateAnswers {
  private LateAnswers() {}

  public static TransportException failure() {
    return new TransportException(
        TransportException.TOO_LATE,
        "This answer came too late, so nothing was run: its reply was stopped or replaced, or a newer"
            + " question, edit or regenerate has followed. Ask again");
  }
}
