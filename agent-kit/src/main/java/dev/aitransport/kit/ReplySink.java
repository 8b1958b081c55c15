package dev.aitransport.kit;

import dev.aitransport.vercel.UIChunk;
import org.jspecify.annotations.Nullable;

/**
 * Takes what a model streams, odd habits included, and makes a well-formed reply of it. Content
 * after {@link #endRound} begins the next round.
 */
public interface ReplySink {
  /** Adds text. Null and the empty string add nothing. */
  void text(@Nullable String delta);

  /** Adds reasoning. Null and the empty string add nothing. */
  void reasoning(@Nullable String delta);

  /**
   * Gives a round's whole reasoning, in place of {@link #reasoning}, where readers must not see it.
   * The loop seals it for later prompts; a bare stream drops it.
   */
  void privateReasoning(String reasoning);

  /**
   * Adds to a call's arguments. Its id may be missing, repeated, or already used by another call.
   *
   * @param index the call's position in the round, or -1 if only its id tells it apart
   */
  void callDelta(int index, ToolCall piece);

  /**
   * Reports a call that the framework takes to be whole, with or without deltas before it.
   *
   * @param index as for {@link #callDelta}; with -1 and no known id it is a new call
   */
  void call(int index, ToolCall call);

  /**
   * Adds what is known of the round and was not streamed: its signature, attributes and files, and
   * text, reasoning and calls unless they came as deltas. Call it before {@link #endRound}.
   */
  void summary(Round round);

  /**
   * Ends the model's answer.
   *
   * @param reason null if the stream stopped without one, which fails the reply
   */
  void endRound(UIChunk.@Nullable FinishReason reason);

  /** Reports the result of a call that the framework ran itself. */
  void result(ToolCall call, ToolResult result);

  /** Names the model. */
  void model(String name);

  /** Sets the counts of the latest round. Rounds are added up. */
  void usage(Usage usage);

  /** Sets the counts of all rounds so far. */
  void totalUsage(Usage usage);

  /** Adds a whole item: a source, a file or the application's data. */
  void item(UIChunk chunk);
}
