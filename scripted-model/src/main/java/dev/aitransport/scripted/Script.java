package dev.aitransport.scripted;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One streamed response, the same for every protocol. Scripts are immutable: each method returns a
 * longer one. Unless it is cut short, a script ends well, with the finish reason that its content
 * implies.
 */
public final class Script {
  /**
   * Why the model stopped. Each protocol has its own word for it, but Ollama says {@code stop} for
   * all except {@code LENGTH}.
   */
  public enum Finish {
    STOP,
    TOOL_CALLS,
    LENGTH,
    CONTENT_FILTER
  }

  /** One thing that the endpoint does. */
  interface Step {
    void play(Playback playback) throws IOException, InterruptedException;
  }

  private record Delta(Step step) implements Step {
    @Override
    public void play(Playback playback) throws IOException, InterruptedException {
      step.play(playback);
    }
  }

  private final List<Step> steps;

  private Script(List<Step> steps) {
    this.steps = steps;
  }

  /** An empty script. */
  public static Script script() {
    return new Script(List.of());
  }

  /** A response with this status and a provider's error body, in place of a stream. */
  public static Script httpError(int status, String message) {
    return script().then(playback -> playback.httpError(status, message));
  }

  /** Sends each string as one text delta, exactly as given. */
  public Script text(String... deltas) {
    return thenEach(deltas, delta -> playback -> playback.text(delta));
  }

  /** Sends each string as one reasoning delta. */
  public Script reasoning(String... deltas) {
    return thenEach(deltas, delta -> playback -> playback.reasoning(delta));
  }

  /**
   * Signs and ends the reasoning so far. This is Anthropic's {@code signature} and the Responses
   * API's {@code encrypted_content}. Gemini sends it in base64, as the {@code thoughtSignature} of
   * the next call or, if none follows, of the last part. The other protocols have no signatures.
   */
  public Script signature(String signature) {
    return then(playback -> playback.signature(signature));
  }

  /**
   * Sends a well-formed call at the next index: its id and name, then each piece of arguments.
   * Gemini and Ollama send it in one piece and without the id, and only if the arguments are empty
   * or a JSON object. A {@code gemini-3} model signs its first call even if the script does not.
   */
  public Script toolCall(String id, String name, String... argumentPieces) {
    return then(playback -> playback.openToolCall(id, name))
        .thenEach(argumentPieces, piece -> playback -> playback.continueToolCall(piece))
        .then(Playback::endToolCall);
  }

  /**
   * Sends one tool-call delta with exactly these fields, leaving out the null ones. In Anthropic's
   * protocol and the Responses API a delta with a name and a new id starts a call, and the index is
   * not used. Gemini and Ollama join the deltas of each index into one call.
   */
  public Script toolDelta(
      @Nullable Integer index,
      @Nullable String id,
      @Nullable String name,
      @Nullable String arguments) {
    Dialect.ToolDelta delta = new Dialect.ToolDelta(index, id, name, arguments);
    return then(new Delta(playback -> playback.toolDelta(delta)));
  }

  /**
   * Sends a server-sent event exactly as given. Only Anthropic and the Responses API name their
   * events. For Ollama, sends the data as one line.
   */
  public Script raw(@Nullable String eventName, String data) {
    return then(playback -> playback.raw(new Dialect.Event(eventName, data)));
  }

  /** Sets the token counts that the response reports. Anthropic's input count goes out first. */
  public Script usage(int inputTokens, int outputTokens) {
    return script().then(playback -> playback.usage(inputTokens, outputTokens)).thenAll(steps);
  }

  /** Waits. A wait at the start of a script also holds back the response headers. */
  public Script pause(Duration duration) {
    return then(playback -> playback.pause(duration));
  }

  /** Waits until the test completes this future, or the client goes away. */
  public Script gate(CompletableFuture<?> released) {
    return then(playback -> playback.await(released));
  }

  /** Pauses after each delta that the script has so far. */
  public Script paced(Duration gap) {
    if (gap.isZero()) {
      return this;
    }
    Step pause = playback -> playback.pause(gap);
    return new Script(
        steps.stream()
            .flatMap(step -> step instanceof Delta ? Stream.of(step, pause) : Stream.of(step))
            .toList());
  }

  /** Ends the response for this reason. */
  public Script finish(Finish reason) {
    return then(playback -> playback.finish(reason));
  }

  /**
   * Ends the response with this finish reason exactly as given, such as {@code eos} or {@code
   * PROHIBITED_CONTENT}. In the Responses API any word but {@code completed} is the reason of an
   * incomplete response.
   */
  public Script finish(String providersOwnWord) {
    return then(playback -> playback.finish(providersOwnWord));
  }

  /**
   * Ends the response with a refusal in place of text: {@code delta.refusal} in OpenAI's chat
   * completions and {@code response.refusal.delta} in the Responses API, then an ordinary finish.
   * The other protocols leave the text out and finish with {@link Finish#CONTENT_FILTER}.
   */
  public Script refusal(String text) {
    return then(playback -> playback.refusal(text));
  }

  /**
   * Ends the response with Gemini's {@code promptFeedback.blockReason} and no candidate. The other
   * protocols finish with {@link Finish#CONTENT_FILTER}.
   */
  public Script blockPrompt() {
    return then(Playback::blockPrompt);
  }

  /** Ends the HTTP body properly, but with no finish reason and no usage. */
  public Script cutShort() {
    return then(Playback::endBody);
  }

  /** Closes the socket in the middle of the HTTP body. */
  public Script dropConnection() {
    return then(Playback::drop);
  }

  /** Ends the response with the protocol's in-stream error event. */
  public Script streamError(String message) {
    return then(playback -> playback.streamError(message));
  }

  List<Step> steps() {
    return steps;
  }

  private Script then(Step step) {
    return thenAll(List.of(step));
  }

  private Script thenEach(String[] deltas, Function<String, Step> toStep) {
    return thenAll(Stream.of(deltas).map(toStep).<Step>map(Delta::new).toList());
  }

  private Script thenAll(List<Step> more) {
    return new Script(Stream.concat(steps.stream(), more.stream()).toList());
  }
}
