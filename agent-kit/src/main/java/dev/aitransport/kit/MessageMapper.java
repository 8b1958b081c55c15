package dev.aitransport.kit;

import dev.aitransport.vercel.UIMessage;
import java.util.List;

/**
 * Converts one framework's messages. Reading what was written must give the same value back.
 *
 * @param <M> the framework's message type
 */
public interface MessageMapper<M> {
  /** What a message is. */
  enum Kind {
    /** From a user. */
    USER,
    /** One answer of the model. */
    ROUND,
    /** One or more tool results. */
    RESULTS,
    /** A system message, or anything else that a conversation may not add to a prompt. */
    OTHER
  }

  /** Returns what a message is. */
  Kind kindOf(M message);

  /** Reads a {@link Kind#USER} message. Its id is not used. */
  UIMessage readUser(M message);

  /** Builds a user's message. Anyone may have written it, so skip what cannot be converted. */
  M writeUser(UIMessage message);

  /** Reads a {@link Kind#ROUND} message. */
  Round readRound(M message);

  /** Builds an assistant message. */
  M writeRound(Round round);

  /** Reads a {@link Kind#RESULTS} message. */
  List<ToolResult> readResults(M message);

  /** Builds the messages that hold one round's results, of which there is at least one. */
  List<M> writeResults(List<ToolResult> results);
}
