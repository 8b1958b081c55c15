package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.FinishReasons;
import dev.aitransport.kit.ReplySink;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Usage;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import dev.aitransport.vercel.UIPart;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns what a model streams into the chunks of one assistant message. Not thread-safe. */
public final class ReplyWriter implements ReplySink {
  private static final String DECLINED = "The model declined to answer this.";

  private final Consumer<UIChunk> out;
  private final CallAssembler calls;
  private final boolean finishesWithRound;
  private final @Nullable Seals seals;

  private boolean started;
  private boolean stepOpen;
  private boolean roundOpen;
  private boolean finished;
  private boolean stepHasResults;
  private int parts;
  private int callEvents;
  private int results;
  private @Nullable String textId;
  private @Nullable String reasoningId;
  private boolean reasoningIsLatest;
  private boolean sawText;
  private boolean sawReasoning;
  private ObjectNode roundNotes = WireMetadata.empty();
  private @Nullable FinishReason reason;
  private @Nullable String model;
  private Usage earlierUsage = Usage.UNKNOWN;
  private Usage roundUsage = Usage.UNKNOWN;

  private ReplyWriter(Consumer<UIChunk> out, CallAssembler calls, @Nullable Seals ofLoop) {
    this.out = out;
    this.calls = calls;
    this.finishesWithRound = ofLoop == null;
    this.seals = ofLoop;
  }

  /** For a model's own stream, where the end of a round is the end of the reply. */
  public static ReplyWriter ofBareStream(String messageId, Consumer<UIChunk> out) {
    return new ReplyWriter(out, new CallAssembler(out, Set.of(), messageId), null);
  }

  /** For the loop, which decides when the reply ends. */
  static ReplyWriter ofLoop(Set<String> usedCallIds, Seals seals, Consumer<UIChunk> out) {
    return new ReplyWriter(out, new CallAssembler(out, usedCallIds, ""), seals);
  }

  void start(@Nullable JsonNode metadata) {
    if (!started) {
      started = true;
      out.accept(new UIChunk.Start(null, metadata));
    }
  }

  /** Begins a round unless one is open. */
  void inRound() {
    if (roundOpen) {
      return;
    }
    start(null);
    closeStep();
    out.accept(new UIChunk.StartStep());
    stepOpen = true;
    stepHasResults = false;
    roundOpen = true;
    finished = false;
    sawText = false;
    sawReasoning = false;
    if (reason != null) {
      earlierUsage = earlierUsage.plus(roundUsage);
      roundUsage = Usage.UNKNOWN;
    }
    reason = null;
    forgetOpenParts();
  }

  /** For when the encoder has cancelled every open stream. */
  void forgetOpenParts() {
    textId = null;
    reasoningId = null;
    calls.nextRound();
  }

  @Override
  public void text(@Nullable String delta) {
    if (delta == null || delta.isEmpty()) {
      return;
    }
    inRound();
    String id = textId;
    if (id == null) {
      id = "t" + ++parts;
      textId = id;
      sawText = true;
      reasoningIsLatest = false;
      out.accept(new UIChunk.TextStart(id));
    }
    out.accept(new UIChunk.TextDelta(id, delta));
  }

  /** The part stays open while text and calls follow, because its signature comes last. */
  @Override
  public void reasoning(@Nullable String delta) {
    if (delta == null || delta.isEmpty()) {
      return;
    }
    inRound();
    String id = reasoningId;
    if (id == null || !reasoningIsLatest) {
      closeText(null);
      id = openReasoning();
    }
    out.accept(new UIChunk.ReasoningDelta(id, delta));
  }

  @Override
  public void privateReasoning(String reasoning) {
    if (seals != null && !reasoning.isEmpty()) {
      inRound();
      note(seals.noteOf(reasoning));
    }
  }

  private String openReasoning() {
    closeReasoning(null);
    String id = "r" + ++parts;
    reasoningId = id;
    sawReasoning = true;
    reasoningIsLatest = true;
    out.accept(new UIChunk.ReasoningStart(id));
    return id;
  }

  @Override
  public void callDelta(int index, ToolCall piece) {
    beforeCall();
    calls.delta(index, piece);
  }

  @Override
  public void call(int index, ToolCall call) {
    beforeCall();
    calls.whole(index, call);
  }

  private void beforeCall() {
    inRound();
    callEvents++;
    closeText(null);
    reasoningIsLatest = false;
  }

  @Override
  public void summary(Round round) {
    inRound();
    if (!sawReasoning) {
      reasoning(round.reasoning());
    }
    if (!sawText) {
      text(round.text());
    }
    for (UIPart.File file : round.files()) {
      out.accept(new UIChunk.File(file.url(), file.mediaType(), file.providerMetadata()));
    }
    calls.summary(round.calls());
    if (round.signature() != null) {
      roundNotes.put(NoteKeys.SIGNATURE, round.signature());
    }
    WireMetadata.addAttributes(roundNotes, round.attributes());
  }

  @Override
  public void endRound(@Nullable FinishReason why) {
    if (!roundOpen && reason != null) {
      return;
    }
    inRound();
    if (why == FinishReason.CONTENT_FILTER && !sawText) {
      // A front end shows no finish reason by itself, so the reply would be blank.
      text(DECLINED);
    }
    roundOpen = false;
    reason = why;
    if (why != null) {
      closeParts();
    }
    if (!finishesWithRound) {
      return;
    }
    if (why == null) {
      finish(FinishReason.ERROR);
    } else {
      finish(
          !calls.isEmpty() && FinishReasons.allowsCalls(why)
              ? FinishReason.TOOL_CALLS
              : answered(why));
    }
  }

  /** Returns the reason for a reply that waits for nothing, and so must not suspend. */
  static FinishReason answered(FinishReason why) {
    return why == FinishReason.TOOL_CALLS ? FinishReason.STOP : why;
  }

  private void closeParts() {
    ObjectNode notes = roundNotes;
    roundNotes = WireMetadata.empty();
    if (reasoningId == null && notes.has(NoteKeys.SIGNATURE)) {
      openReasoning();
    }
    if (reasoningId != null) {
      closeReasoning(WireMetadata.wrap(notes));
    } else if (textId != null) {
      closeText(WireMetadata.wrap(notes));
    } else if (!notes.isEmpty()) {
      out.accept(new UIChunk.Data(NoteKeys.NAMESPACE, null, notes));
    }
    closeReasoning(null);
    closeText(null);
    calls.endAll();
  }

  private void closeText(@Nullable JsonNode metadata) {
    if (textId != null) {
      out.accept(new UIChunk.TextEnd(textId, metadata));
      textId = null;
    }
  }

  private void closeReasoning(@Nullable JsonNode metadata) {
    if (reasoningId != null) {
      out.accept(new UIChunk.ReasoningEnd(reasoningId, metadata));
      reasoningId = null;
    }
  }

  private void closeStep() {
    if (stepOpen) {
      stepOpen = false;
      out.accept(new UIChunk.FinishStep());
    }
  }

  @Override
  public void result(ToolCall call, ToolResult result) {
    publish(calls.answer(call, roundOpen), result);
  }

  /** Publishes a result under the id that its call has on the wire. */
  void publish(String callId, ToolResult result) {
    stepHasResults = true;
    results++;
    ObjectNode notes = Seals.addTo(WireMetadata.empty(), result);
    if (result.quoted()) {
      notes.put(NoteKeys.QUOTED, true);
    }
    item(
        result.failed()
            ? new UIChunk.ToolOutputError(
                callId, result.text(), null, null, WireMetadata.wrap(notes))
            : new UIChunk.ToolOutputAvailable(
                callId, result.output(), null, null, null, WireMetadata.wrap(notes)));
  }

  @Override
  public void model(String name) {
    model = name;
  }

  @Override
  public void usage(Usage usage) {
    Usage before = earlierUsage.plus(roundUsage);
    roundUsage = usage;
    republishIfChanged(before);
  }

  @Override
  public void totalUsage(Usage usage) {
    Usage before = earlierUsage.plus(roundUsage);
    earlierUsage = usage;
    roundUsage = Usage.UNKNOWN;
    republishIfChanged(before);
  }

  /** Some frameworks report usage only after the finish reason. */
  private void republishIfChanged(Usage before) {
    if (finished && reason != null && !before.equals(earlierUsage.plus(roundUsage))) {
      JsonNode metadata = metadata(reason, false);
      if (metadata != null) {
        out.accept(new UIChunk.MessageMetadata(metadata));
      }
    }
  }

  @Override
  public void item(UIChunk chunk) {
    start(null);
    out.accept(chunk);
  }

  /** Adds notes of the kit's own to the round. */
  void note(ObjectNode notes) {
    item(new UIChunk.Data(NoteKeys.NAMESPACE, null, notes));
  }

  int resultsWritten() {
    return results;
  }

  CallAssembler calls() {
    return calls;
  }

  /** Returns a count that grows when the model begins a text, a reasoning or a call. */
  int partsWritten() {
    return parts + callEvents;
  }

  /** Returns why the latest round ended, or null if it was cut short. */
  @Nullable FinishReason reason() {
    return reason;
  }

  void finish(FinishReason why) {
    closeStep();
    // useChat takes a last step of answered calls for one to continue, and loops for ever. It
    // notices a further, empty step only if the finish has metadata.
    boolean addsStep = stepHasResults && why != FinishReason.TOOL_CALLS;
    if (addsStep) {
      stepHasResults = false;
      out.accept(new UIChunk.StartStep());
      out.accept(new UIChunk.FinishStep());
    }
    finished = true;
    if (reason != null) {
      reason = why;
    }
    out.accept(new UIChunk.Finish(why, metadata(why, addsStep)));
  }

  private @Nullable JsonNode metadata(FinishReason why, boolean required) {
    ObjectNode notes = WireMetadata.empty();
    if (model != null) {
      notes.put(NoteKeys.MODEL, model);
    }
    ObjectNode usage = Json.MAPPER.valueToTree(earlierUsage.plus(roundUsage));
    usage.properties().removeIf(count -> count.getValue().isNull());
    if (!usage.isEmpty()) {
      notes.set(NoteKeys.USAGE, usage);
    }
    if (required
        || !notes.isEmpty()
        || (why != FinishReason.STOP && why != FinishReason.TOOL_CALLS)) {
      notes.set(NoteKeys.FINISH_REASON, Json.MAPPER.valueToTree(why));
    }
    return WireMetadata.wrap(notes);
  }
}
