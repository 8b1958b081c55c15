package dev.aitransport.session;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One path through a conversation's branches, and the place to add to it. A method that names a
 * message which the view does not show throws a {@link TransportException}. An approval or a tool's
 * result that follows a Stop, a newer question, an edit or a regenerate runs nothing, and its send
 * fails with {@link TransportException#TOO_LATE}.
 *
 * @param <TOutput> the codec's output type
 * @param <TMessage> the codec's message type
 */
public interface View<TOutput, TMessage> extends AutoCloseable {
  /** Returns the visible messages. The list never changes. */
  List<TMessage> messages();

  /** Returns the visible messages with their ids and branches. The list never changes. */
  List<ViewMessage<TMessage>> snapshot();

  /** Calls the listener with the latest snapshot after changes. A slow one skips those between. */
  Registration onChange(Consumer<List<ViewMessage<TMessage>>> listener);

  /** Shows another alternative, counted from 0, in place of a message. */
  void select(String messageId, int branch);

  /** Returns whether history may hold more than has been loaded. */
  boolean hasOlder();

  /** Loads history until at least this many more messages are visible, or there is none left. */
  CompletableFuture<Void> loadOlder(int messages);

  /** Loads all of history. */
  CompletableFuture<Void> loadAll();

  /**
   * Sends a message after the last visible one. It shows at once, and goes if it is not published.
   */
  Send<TOutput> send(TMessage message);

  /** Sends a message that holds only text. */
  Send<TOutput> sendText(String text);

  /** Sends another version of a user's message, as a new branch. */
  Send<TOutput> edit(String messageId, TMessage replacement);

  /** Asks for another version of an answer, as a new branch. */
  Send<TOutput> regenerate(String messageId);

  /** Gives the result of a tool that ran on this client, and resumes the run of that message. */
  Send<TOutput> toolResult(String messageId, String toolCallId, JsonNode output);

  /** Gives a tool's result in a copy of the run, so that answers from two clients stay apart. */
  Send<TOutput> forkWithToolResult(String messageId, String toolCallId, JsonNode output);

  /** Reports that a tool failed on this client, and resumes the run of that message. */
  Send<TOutput> toolError(String messageId, String toolCallId, String error);

  /** Lets a tool call run, and resumes the run of that message. */
  Send<TOutput> approve(String messageId, String toolCallId);

  /** Refuses a tool call, and resumes the run of that message. */
  Send<TOutput> deny(String messageId, String toolCallId, @Nullable String reason);

  /**
   * Adds a message to a run that has not ended, and gives whether the agent took it up in the end.
   */
  CompletableFuture<Boolean> steer(String runId, TMessage message);

  /** Stops the listeners. */
  @Override
  void close();
}
