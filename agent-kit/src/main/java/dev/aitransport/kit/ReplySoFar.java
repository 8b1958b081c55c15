package dev.aitransport.kit;

import org.jspecify.annotations.Nullable;

/** A reply up to and including the chunk that is being converted. Do not keep it. */
public interface ReplySoFar {
  /** Returns the position of a tool call in its round, or 0 if the call is unknown. */
  int indexOf(String toolCallId);

  /** Returns the name of a call's tool, or the empty string if the call is unknown. */
  String toolNameOf(String toolCallId);

  /** Returns the latest answer of the model. This takes time in proportion to its length. */
  Round lastRound();

  /** Returns the name of the model, once the reply has finished. */
  @Nullable String model();

  /** Returns the tokens of all rounds, once the reply has finished. */
  Usage usage();
}
