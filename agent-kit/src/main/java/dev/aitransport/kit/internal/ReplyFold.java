package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.EventMapper;
import dev.aitransport.kit.ReplySoFar;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.Usage;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIProjection;
import dev.aitransport.vercel.VercelCodec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One reply as a reader will see it, so that this process and any other build the same prompt. */
public final class ReplyFold implements ReplySoFar {
  private static final VercelCodec WIRE = VercelCodec.create();
  private static final String MESSAGE_ID = "reply";

  private final Map<String, KnownCall> calls = new HashMap<>();
  private UIProjection projection = WIRE.init();
  private int callsInRound;

  private record KnownCall(int index, String name) {}

  /** Adds a chunk, and returns the framework's event for it. */
  public <O> O toEvent(UIChunk chunk, EventMapper<O> events) {
    projection = WIRE.foldOutput(projection, chunk, MESSAGE_ID);
    if (chunk instanceof UIChunk.StartStep) {
      callsInRound = 0;
    } else if (chunk instanceof UIChunk.ToolInputStart call) {
      meet(call.toolCallId(), call.toolName());
    } else if (chunk instanceof UIChunk.ToolInputAvailable call) {
      meet(call.toolCallId(), call.toolName());
    } else if (chunk instanceof UIChunk.ToolInputError call) {
      meet(call.toolCallId(), call.toolName());
    }
    return events.toEvent(chunk, this);
  }

  private void meet(String id, String name) {
    calls.computeIfAbsent(id, unknown -> new KnownCall(callsInRound++, name));
  }

  @Override
  public int indexOf(String toolCallId) {
    KnownCall call = calls.get(toolCallId);
    return call == null ? 0 : call.index();
  }

  @Override
  public String toolNameOf(String toolCallId) {
    KnownCall call = calls.get(toolCallId);
    return call == null ? "" : call.name();
  }

  @Override
  public Round lastRound() {
    Round round = lastParts().round();
    return new Round(
        round.text(),
        round.reasoning(),
        round.signature(),
        round.calls(),
        round.files(),
        NoteKeys.withoutOurs(round.attributes()));
  }

  @Override
  public @Nullable String model() {
    return WireMetadata.unwrap(lastParts().metadata()).path(NoteKeys.MODEL).textValue();
  }

  @Override
  public Usage usage() {
    JsonNode usage = WireMetadata.unwrap(lastParts().metadata()).path(NoteKeys.USAGE);
    return new Usage(
        count(usage.path("inputTokens")),
        count(usage.path("outputTokens")),
        count(usage.path("totalTokens")));
  }

  private static @Nullable Integer count(JsonNode value) {
    return value.isInt() ? value.intValue() : null;
  }

  RoundParts lastParts() {
    List<CodecMessage<UIMessage>> messages = WIRE.getMessages(projection);
    if (messages.isEmpty()) {
      return new RoundParts(List.of(), null, Set.of());
    }
    List<RoundParts> rounds = RoundParts.of(messages.get(0).message(), Set.of());
    return rounds.get(rounds.size() - 1);
  }
}
