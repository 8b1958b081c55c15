package dev.aitransport.vercel.tools;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.internal.EventDecoder;
import dev.aitransport.kit.internal.EventEncoder;
import dev.aitransport.kit.internal.MessageView;
import dev.aitransport.kit.internal.PromptRepair;
import dev.aitransport.kit.internal.RefusedTurns;
import dev.aitransport.kit.internal.ReplyFold;
import dev.aitransport.kit.internal.ReplyWriter;
import dev.aitransport.kit.internal.RunPrompt;
import dev.aitransport.kit.internal.TurnTaking;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Terminal;
import dev.aitransport.spi.internal.OpenRuns;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIProjection;
import dev.aitransport.vercel.VercelCodec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A codec that writes the Vercel wire, and takes and gives a framework's own types.
 *
 * @param <O> the framework's event type
 * @param <M> the framework's message type
 */
public abstract class FrameworkCodec<O, M>
    implements Codec<UIInput, O, FrameworkCodec.Projection<O, M>, M> {
  private final VercelCodec wire = VercelCodec.create();
  private final EventMapper<O> events;
  private final MessageMapper<M> messages;

  /** Creates the codec of the framework that these mappers convert. */
  protected FrameworkCodec(EventMapper<O> events, MessageMapper<M> messages) {
    this.events = events;
    this.messages = messages;
  }

  /**
   * The state of a fold. It is opaque.
   *
   * @param <O> the framework's event type
   * @param <M> the framework's message type
   */
  public static final class Projection<O, M> {
    private final Map<String, Consumer<O>> readers = new HashMap<>();
    private final MessageView<M> view;
    private UIProjection wire;

    private Projection(UIProjection wire, MessageMapper<M> messages) {
      this.wire = wire;
      this.view = new MessageView<>(messages);
    }
  }

  @Override
  public final Projection<O, M> init() {
    return new Projection<>(wire.init(), messages);
  }

  @Override
  public final Projection<O, M> foldInput(
      Projection<O, M> projection, UIInput input, String messageId) {
    projection.wire = wire.foldInput(projection.wire, input, messageId);
    return projection;
  }

  @Override
  public final Projection<O, M> foldOutput(
      Projection<O, M> projection, O output, String messageId) {
    UIChunk chunk = events.chunkOf(output);
    if (chunk != null) {
      projection.wire = wire.foldOutput(projection.wire, chunk, messageId);
    } else {
      projection.readers.computeIfAbsent(messageId, id -> folder(projection, id)).accept(output);
    }
    return projection;
  }

  private Consumer<O> folder(Projection<O, M> projection, String messageId) {
    return events.reader(
        ReplyWriter.ofBareStream(
            messageId,
            chunk -> projection.wire = wire.foldOutput(projection.wire, chunk, messageId)));
  }

  @Override
  public final List<CodecMessage<M>> getMessages(Projection<O, M> projection) {
    return projection.view.of(wire.getMessages(projection.wire));
  }

  @Override
  public final Encoder<UIInput, O> createEncoder(EncoderCore core) {
    return new EventEncoder<>(wire.createEncoder(core), events, core.messageId());
  }

  @Override
  public final Decoder<UIInput, O> createDecoder() {
    return new EventDecoder<>(wire.createDecoder(), events);
  }

  @Override
  public final Terminal terminalOf(O output) {
    UIChunk chunk = events.chunkOf(output);
    return chunk == null ? events.terminalOf(output) : wire.terminalOf(chunk);
  }

  @Override
  public final M createTextMessage(String text) {
    return messages.writeUser(wire.createTextMessage(text));
  }

  @Override
  public final UIInput createUserMessage(M message) {
    Require.that(
        messages.kindOf(message) == MessageMapper.Kind.USER,
        "A client can send only a user message, not " + message.getClass().getSimpleName());
    UIMessage content = messages.readUser(message);
    return wire.createUserMessage(
        new UIMessage(
            UUID.randomUUID().toString(),
            UIMessage.Role.USER,
            content.parts(),
            content.metadata()));
  }

  @Override
  public final UIInput createRegenerate() {
    return wire.createRegenerate();
  }

  @Override
  public final Optional<UIInput> createToolResult(String toolCallId, JsonNode output) {
    return wire.createToolResult(toolCallId, output);
  }

  @Override
  public final Optional<UIInput> createToolError(String toolCallId, String message) {
    return wire.createToolError(toolCallId, message);
  }

  @Override
  public final Optional<UIInput> createApproval(
      String toolCallId, boolean approved, @Nullable String reason) {
    return wire.createApproval(toolCallId, approved, reason);
  }

  @Override
  public final Optional<UIInput> createFork(
      UIInput answer, Projection<O, M> run, UnaryOperator<String> copyIds) {
    return wire.createFork(answer, run.wire, copyIds);
  }

  @Override
  public final Projection<O, M> initFork(Projection<O, M> superseded, boolean first) {
    return new Projection<>(wire.initFork(superseded.wire, first), messages);
  }

  @Override
  public final boolean answersWaitingCall(Projection<O, M> superseded, Projection<O, M> fork) {
    return wire.answersWaitingCall(superseded.wire, fork.wire);
  }

  @Override
  public final Optional<List<O>> createReply(M message) {
    Require.that(
        messages.kindOf(message) == MessageMapper.Kind.ROUND,
        "A reply must be an assistant message, not " + message.getClass().getSimpleName());
    List<O> outputs = new ArrayList<>();
    ReplyFold reply = new ReplyFold();
    ReplyWriter writer =
        ReplyWriter.ofBareStream("", chunk -> outputs.add(reply.toEvent(chunk, events)));
    writer.summary(messages.readRound(message));
    writer.endRound(UIChunk.FinishReason.STOP);
    return Optional.of(outputs);
  }

  /** Also true of a run that says what its provider refused, which later prompts must know too. */
  @Override
  public final boolean hasToolCalls(Projection<O, M> run) {
    return wire.hasToolCalls(run.wire) || RefusedTurns.areMarkedIn(wire.getMessages(run.wire));
  }

  /**
   * Returns a prompt that providers accept: every call has a result, questions and answers take
   * turns, and nothing is empty, refused before or from the system. Calls in {@code own} that still
   * wait are marked for the agent to resume.
   */
  @Override
  public final List<M> createPrompt(List<M> earlier, List<M> own) {
    RefusedTurns<M> kept = RefusedTurns.leftOut(earlier, own, messages);
    List<M> prompt =
        TurnTaking.fill(PromptRepair.of(kept.earlier(), kept.own(), messages), messages);
    OpenRuns.Prompter run = OpenRuns.prompter();
    return run == null ? prompt : new RunPrompt<>(prompt, run.identity());
  }
}
