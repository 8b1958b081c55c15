package dev.aitransport.vercel;

import dev.aitransport.spi.DecoderCore;
import dev.aitransport.spi.LifecycleTracker;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.Terminal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hands each payload to the part of the wire that reads it, and opens replies for late joiners. */
final class UIHooks implements DecoderCore.Hooks<UIInput, UIChunk> {
  private static final String REPLY = "start";
  private static final String STEP = "start-step";
  private static final List<LifecycleTracker.Phase<UIChunk>> PHASES =
      List.of(
          new LifecycleTracker.Phase<>(REPLY, at -> new UIChunk.Start()),
          new LifecycleTracker.Phase<>(STEP, at -> new UIChunk.StartStep()));

  private final LifecycleTracker<UIChunk> lifecycle = new LifecycleTracker<>(PHASES);

  // A stream's opening is the same object for each of its tokens, which spares the look-ups.
  private @Nullable Received lastStream;
  private String lastKind = "";
  private String lastId = "";

  @Override
  public List<UIChunk> start(Received stream) {
    return switch (stream.kind()) {
      case ProseWire.TEXT, ProseWire.REASONING ->
          lifecycle.ensureOpened(stream, List.of(ProseWire.readStart(stream)));
      case ToolInputWire.KIND ->
          lifecycle.ensureOpened(stream, List.of(ToolInputWire.readStart(stream)));
      default -> List.of();
    };
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public List<UIChunk> delta(Received stream, String text) {
    if (stream != lastStream) {
      lastStream = stream;
      lastKind = stream.kind();
      lastId =
          lastKind.equals(ToolInputWire.KIND) ? ToolInputWire.id(stream) : ProseWire.id(stream);
    }
    return switch (lastKind) {
      case ProseWire.TEXT -> List.of(new UIChunk.TextDelta(lastId, text));
      case ProseWire.REASONING -> List.of(new UIChunk.ReasoningDelta(lastId, text));
      case ToolInputWire.KIND -> List.of(new UIChunk.ToolInputDelta(lastId, text));
      default -> List.of();
    };
  }

  @Override
  public List<UIChunk> end(Received stream) {
    if (stream.headers().isTrue(HeaderFields.END_FOLLOWS)) {
      return List.of();
    }
    return switch (stream.kind()) {
      case ProseWire.TEXT, ProseWire.REASONING -> List.of(ProseWire.readEnd(stream));
      case ToolInputWire.KIND ->
          List.of(ToolInputWire.readAvailable(stream, RecordChecks.parseArguments(stream.text())));
      default -> List.of();
    };
  }

  @Override
  public List<UIChunk> discreteOutput(Received payload) {
    return switch (payload.kind()) {
      case ToolInputWire.KIND ->
          lifecycle.ensureOpened(
              payload,
              List.of(
                  ToolInputWire.readStart(payload),
                  ToolInputWire.readAvailable(
                      payload, payload.data().isMissingNode() ? null : payload.data())));
      case ToolInputWire.END ->
          List.of(ToolInputWire.readAvailable(payload, payload.data().get("input")));
      case ProseWire.TEXT_END, ProseWire.REASONING_END -> List.of(ProseWire.readEnd(payload));
      default -> track(payload, DiscreteChunk.read(payload));
    };
  }

  @Override
  public List<UIInput> discreteInput(Received payload) {
    return InputWire.read(payload);
  }

  private List<UIChunk> track(Received at, @Nullable UIChunk chunk) {
    if (chunk == null) {
      return List.of();
    }
    if (chunk instanceof UIChunk.Start) {
      lifecycle.markSeen(at, REPLY);
    } else if (chunk instanceof UIChunk.StartStep) {
      lifecycle.markSeen(at, STEP);
    } else if (chunk instanceof UIChunk.FinishStep) {
      lifecycle.reset(at, STEP);
    } else if (VercelCodec.terminal(chunk) != Terminal.NONE) {
      lifecycle.resetAll(at);
    }
    return List.of(chunk);
  }
}
