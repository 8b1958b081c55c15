package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.DecoderCore;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Terminal;
import dev.aitransport.vercel.UIInput.ForkSeed;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The codec {@code vercel-wire}: the AI SDK's chunks and messages, on the wire that Ably's
 * JavaScript SDK reads and writes.
 *
 * <p>Nothing that a client sends is trusted. Its messages always have the role {@code user}. Its
 * results apply only to calls that await one, and its approvals only to calls whose approval the
 * agent requested; the first answer wins. No input adds a call or changes its arguments.
 */
public final class VercelCodec implements Codec<UIInput, UIChunk, UIProjection, UIMessage> {
  /** The name that this codec is found by. */
  public static final String NAME = "vercel-wire";

  private static final VercelCodec INSTANCE = new VercelCodec();

  private VercelCodec() {}

  /** Returns the codec. */
  public static VercelCodec create() {
    return INSTANCE;
  }

  @Override
  public UIProjection init() {
    return new UIProjection(null);
  }

  @Override
  public UIProjection foldInput(UIProjection projection, UIInput input, String messageId) {
    projection.foldInput(input, messageId);
    return projection;
  }

  @Override
  public UIProjection foldOutput(UIProjection projection, UIChunk output, String messageId) {
    projection.foldOutput(output, messageId);
    return projection;
  }

  /**
   * {@inheritDoc}
   *
   * <p>A message that has not changed is the same object as last time. The text of a growing part
   * is copied, and its arguments are parsed, only when that part is read.
   */
  @Override
  public List<CodecMessage<UIMessage>> getMessages(UIProjection projection) {
    return projection.messages();
  }

  @Override
  public Encoder<UIInput, UIChunk> createEncoder(EncoderCore core) {
    return new UIEncoder(core);
  }

  @Override
  public Decoder<UIInput, UIChunk> createDecoder() {
    return new DecoderCore<>(new UIHooks());
  }

  @Override
  public Terminal terminalOf(UIChunk output) {
    return terminal(output);
  }

  static Terminal terminal(UIChunk output) {
    if (output instanceof UIChunk.Finish finish) {
      if (finish.finishReason() == UIChunk.FinishReason.TOOL_CALLS) {
        return Terminal.SUSPEND;
      }
      return finish.finishReason() == UIChunk.FinishReason.ERROR
          ? Terminal.ERROR
          : Terminal.COMPLETE;
    }
    if (output instanceof UIChunk.Failure) {
      return Terminal.ERROR;
    }
    return output instanceof UIChunk.Abort ? Terminal.CANCELLED : Terminal.NONE;
  }

  @Override
  public UIMessage createTextMessage(String text) {
    return UIMessage.user(text);
  }

  @Override
  public UIInput createUserMessage(UIMessage message) {
    return new UIInput.UserMessage(message);
  }

  @Override
  public Optional<List<UIChunk>> createReply(UIMessage message) {
    return Optional.of(ReplyChunks.of(message));
  }

  @Override
  public boolean hasToolCalls(UIProjection run) {
    return run.messages().stream().anyMatch(entry -> !entry.message().toolCalls().isEmpty());
  }

  @Override
  public UIInput createRegenerate() {
    return new UIInput.Regenerate();
  }

  @Override
  public Optional<UIInput> createToolResult(String toolCallId, JsonNode output) {
    return Optional.of(new UIInput.ToolResult(toolCallId, output));
  }

  @Override
  public Optional<UIInput> createToolError(String toolCallId, String message) {
    return Optional.of(new UIInput.ToolResultError(toolCallId, message));
  }

  @Override
  public Optional<UIInput> createApproval(
      String toolCallId, boolean approved, @Nullable String reason) {
    return Optional.of(new UIInput.ToolApprovalResponse(toolCallId, approved, reason));
  }

  @Override
  public Optional<UIInput> createFork(
      UIInput answer, UIProjection run, UnaryOperator<String> copyIds) {
    ForkSeed seed =
        new ForkSeed(
            run.messages().stream()
                .map(
                    original -> new ForkSeed.Copy(copyIds.apply(original.id()), original.message()))
                .toList());
    if (answer instanceof UIInput.ToolResult result) {
      return Optional.of(new UIInput.ToolResult(result.toolCallId(), result.output(), seed));
    }
    if (answer instanceof UIInput.ToolResultError error) {
      return Optional.of(new UIInput.ToolResultError(error.toolCallId(), error.message(), seed));
    }
    return Optional.empty();
  }

  @Override
  public UIProjection initFork(UIProjection superseded, boolean first) {
    List<CodecMessage<UIMessage>> originals = superseded.messages();
    return new UIProjection(
        new ForkSource(
            first
                ? originals
                : originals.stream()
                    .map(
                        original ->
                            new CodecMessage<>(
                                original.id(), OpenCalls.revokeApprovals(original.message())))
                    .toList()));
  }

  @Override
  public boolean answersWaitingCall(UIProjection superseded, UIProjection fork) {
    return fork.hasTakenResult();
  }

  /**
   * {@inheritDoc}
   *
   * <p>In {@code earlier}, a call without an outcome becomes an error, and one whose arguments were
   * cut short is left out. {@code own} is given as it is.
   */
  @Override
  public List<UIMessage> createPrompt(List<UIMessage> earlier, List<UIMessage> own) {
    return Stream.concat(earlier.stream().map(OpenCalls::closeAll), own.stream()).toList();
  }
}
