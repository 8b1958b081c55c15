package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Translates between one vocabulary of events and the channel, and folds events into messages.
 *
 * <p>A codec is stateless and thread-safe, and does no I/O. It never repairs anything: when the
 * channel changes other than by growing, the {@link Accumulator} folds again from {@link #init}.
 *
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 * @param <TProjection> the state of a fold over one user message or one run
 * @param <TMessage> what a conversation is made of
 */
public interface Codec<TInput, TOutput, TProjection, TMessage> {
  /** Returns a new, empty projection. */
  TProjection init();

  /** Folds an input into a projection, which it may change and return. */
  TProjection foldInput(TProjection projection, TInput input, String messageId);

  /** Folds an output into a projection, which it may change and return. */
  TProjection foldOutput(TProjection projection, TOutput output, String messageId);

  /** Returns the projection's messages in order. Later folds must not change what was returned. */
  List<CodecMessage<TMessage>> getMessages(TProjection projection);

  /** Creates an encoder for one input or one reply, usually with {@link Encoder#of}. */
  Encoder<TInput, TOutput> createEncoder(EncoderCore core);

  /** Creates a decoder, usually a {@link DecoderCore}. */
  Decoder<TInput, TOutput> createDecoder();

  /** Returns whether an output ends a reply. */
  Terminal terminalOf(TOutput output);

  /** Returns a user's message that holds only this text. */
  TMessage createTextMessage(String text);

  /** Returns the input that sends a user's message. */
  TInput createUserMessage(TMessage message);

  /** Returns the input that asks for another answer. It is never folded. */
  TInput createRegenerate();

  /** Returns the outputs that write a whole assistant message, or empty if the codec cannot. */
  default Optional<List<TOutput>> createReply(TMessage message) {
    return Optional.empty();
  }

  /**
   * Returns whether a run called any tool. Such a run stays in later prompts even if it was cut
   * short, since the model must know what was done.
   */
  default boolean hasToolCalls(TProjection run) {
    return false;
  }

  /** Returns the input that gives a client tool's result, or empty if the codec has no tools. */
  default Optional<TInput> createToolResult(String toolCallId, JsonNode output) {
    return Optional.empty();
  }

  /** Returns the input that reports a client tool's failure, or empty if the codec has no tools. */
  default Optional<TInput> createToolError(String toolCallId, String message) {
    return Optional.empty();
  }

  /**
   * Returns the input that grants or denies a tool call, or empty if the codec has no approvals.
   */
  default Optional<TInput> createApproval(
      String toolCallId, boolean approved, @Nullable String reason) {
    return Optional.empty();
  }

  /**
   * Turns a tool result or error into one that continues in a copy of its run, or returns empty if
   * the codec cannot fork.
   *
   * @param run the projection of the run that holds the call
   * @param copyIds gives the id of each message's copy
   */
  default Optional<TInput> createFork(
      TInput answer, TProjection run, UnaryOperator<String> copyIds) {
    return Optional.empty();
  }

  /**
   * Returns the projection that a fork starts from. Copies must take their content from {@code
   * superseded}, never from the client's input, which anyone can forge.
   *
   * @param superseded the run that the fork replaces; it must not be changed
   * @param first false if that run has gone on elsewhere, so that no tool may run for it again
   */
  default TProjection initFork(TProjection superseded, boolean first) {
    return init();
  }

  /**
   * Returns whether a fork gives the result of a call that waits for one. Only such a fork may take
   * its run's place, so a codec that forks should say. By default, every fork of such a codec does.
   *
   * @param superseded the run that the fork would replace; it must not be changed
   * @param fork what {@link #initFork} returned, with the fork's inputs folded in
   */
  default boolean answersWaitingCall(TProjection superseded, TProjection fork) {
    return createToolResult("any", Json.MAPPER.nullNode())
            .flatMap(answer -> createFork(answer, superseded, UnaryOperator.identity()))
            .isPresent()
        && !getMessages(fork).isEmpty();
  }

  /**
   * Returns what an agent is given to answer.
   *
   * @param earlier the conversation before this run, in which no tool may run any more
   * @param own what the run already holds when it is resumed or steered; the agent itself wrote its
   *     outputs, so its approvals may be acted on
   */
  default List<TMessage> createPrompt(List<TMessage> earlier, List<TMessage> own) {
    return Stream.concat(earlier.stream(), own.stream()).toList();
  }

  /** Returns a message as JSON, for code that knows the codec only by name. */
  default JsonNode toJson(TMessage message) {
    return Json.MAPPER.valueToTree(message);
  }
}
