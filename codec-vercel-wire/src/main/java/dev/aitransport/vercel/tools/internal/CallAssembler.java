package dev.aitransport.vercel.tools.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.vercel.UIChunk;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes one well-formed tool part of each call in a round, whatever the provider's habits. */
final class CallAssembler {
  static final String BAD_ARGUMENTS = "The arguments are not a complete JSON object.";

  /** The model's own spelling of arguments is a second copy, so only a short one is kept. */
  private static final int MAX_SPELT_CHARS = 1024;

  private final Consumer<UIChunk> out;
  private final Set<String> usedIds;
  private final String seed;
  private final List<Call> calls = new ArrayList<>();
  private final Map<Integer, Call> byIndex = new HashMap<>();
  private int invented;

  /** {@code seed} keeps the invented ids of different replies apart. */
  CallAssembler(Consumer<UIChunk> out, Set<String> usedIds, String seed) {
    this.out = out;
    this.usedIds = new HashSet<>(usedIds);
    this.seed = seed;
  }

  private static final class Call {
    final String id;
    final String providerId;
    final String name;
    final StringBuilder streamed = new StringBuilder();

    /** The id of the latest delta, which the framework may then report as the call's. */
    String latestId = "";

    String reported = "";
    @Nullable String summaryId;
    boolean open;
    boolean done;
    boolean answered;

    Call(String id, String providerId, String name) {
      this.id = id;
      this.providerId = providerId;
      this.name = name;
    }

    boolean streamedWhole() {
      int last = streamed.length() - 1;
      while (last >= 0 && Character.isWhitespace(streamed.charAt(last))) {
        last--;
      }
      return last >= 0
          && streamed.charAt(last) == '}'
          && JsonText.arguments(streamed.toString()) != null;
    }

    String arguments() {
      return streamedWhole() || reported.isBlank() ? streamed.toString() : reported;
    }
  }

  void nextRound() {
    calls.clear();
    byIndex.clear();
  }

  boolean isEmpty() {
    return calls.isEmpty();
  }

  void delta(int index, ToolCall piece) {
    Call call = find(index, piece);
    if (call == null || call.done) {
      return;
    }
    open(call);
    if (!piece.arguments().isEmpty()) {
      call.streamed.append(piece.arguments());
      out.accept(new UIChunk.ToolInputDelta(call.id, piece.arguments()));
    }
  }

  /**
   * Interleaved calls are reported as whole too early, with half their arguments or none. So a call
   * ends here only if it has arguments that nothing could follow.
   */
  void whole(int index, ToolCall reported) {
    Call call = index < 0 ? unfinished(reported) : find(index, reported);
    if (call == null || call.done) {
      return;
    }
    if (call.streamed.isEmpty()) {
      call.reported = reported.arguments();
    }
    JsonNode input = JsonText.arguments(call.arguments());
    if (call.streamedWhole() || (input != null && !input.isEmpty())) {
      end(call);
    } else {
      open(call);
    }
  }

  /** Takes the calls of the final message, where an id sent with every delta reads "aa". */
  void summary(List<ToolCall> reported) {
    List<Call> unmatched = new ArrayList<>(calls);
    for (ToolCall next : reported) {
      Call call =
          first(unmatched, known -> known.providerId.equals(next.id()) && sameTool(known, next))
              .or(() -> first(unmatched, known -> isRepeatedIn(known, next)))
              .orElseGet(() -> add(next));
      if (call != null) {
        unmatched.remove(call);
        call.summaryId = next.id();
        call.reported = next.arguments();
      }
    }
  }

  private static boolean sameTool(Call known, ToolCall reported) {
    return !known.providerId.isEmpty() || reported.name().startsWith(known.name);
  }

  private static boolean isRepeatedIn(Call known, ToolCall reported) {
    return reported.id().startsWith(known.providerId) && reported.name().startsWith(known.name);
  }

  void endAll() {
    calls.forEach(this::end);
  }

  /** Returns the id under which a call that the framework ran was published. */
  String answer(ToolCall ran, boolean roundOpen) {
    List<Call> candidates =
        calls.stream()
            .filter(call -> !call.answered)
            .filter(call -> ran.id().equals(call.providerId) || ran.id().equals(call.summaryId))
            .filter(call -> sameTool(call, ran))
            .toList();
    JsonNode input = JsonText.arguments(ran.arguments());
    Call call =
        first(candidates, known -> Objects.equals(JsonText.arguments(known.arguments()), input))
            .or(() -> candidates.stream().findFirst())
            .orElseGet(() -> roundOpen ? add(ran) : null);
    if (call == null) {
      return ran.id();
    }
    call.reported = ran.arguments();
    call.answered = true;
    end(call);
    return call.id;
  }

  private @Nullable Call unfinished(ToolCall reported) {
    return first(calls, call -> !call.done && hasId(call, reported.id()))
        .orElseGet(() -> add(reported));
  }

  private @Nullable Call find(int index, ToolCall piece) {
    Call call =
        index < 0
            ? first(calls, known -> hasId(known, piece.id())).orElseGet(() -> byIndex.get(index))
            : byIndex.get(index);
    if (call == null || beginsAnother(call, piece, index)) {
      call = add(piece);
    }
    if (call != null) {
      byIndex.put(index, call);
      call.latestId = piece.id();
    }
    return call;
  }

  private static boolean hasId(Call call, String id) {
    return !id.isBlank() && (call.providerId.equals(id) || call.latestId.equals(id));
  }

  /** Some providers give every call index 0, and others give every delta an id of its own. */
  private static boolean beginsAnother(Call current, ToolCall piece, int index) {
    if (piece.id().isBlank() || hasId(current, piece.id())) {
      return false;
    }
    return index < 0 || current.done || current.streamedWhole();
  }

  private @Nullable Call add(ToolCall first) {
    if (first.name().isBlank()) {
      return null;
    }
    String id = first.id();
    while (id.isBlank() || !usedIds.add(id)) {
      // Nine letters and digits, which is all that the strictest providers accept.
      id = "c%08x".formatted(seed.hashCode() + invented++);
    }
    Call call = new Call(id, first.id(), first.name());
    calls.add(call);
    return call;
  }

  private void open(Call call) {
    if (!call.open) {
      call.open = true;
      out.accept(new UIChunk.ToolInputStart(call.id, call.name));
    }
  }

  private void end(Call call) {
    if (call.done) {
      return;
    }
    call.done = true;
    String text = call.arguments();
    JsonNode input = JsonText.arguments(text);
    if (input == null) {
      out.accept(
          new UIChunk.ToolInputError(call.id, call.name, TextNode.valueOf(text), BAD_ARGUMENTS));
      return;
    }
    String compact = input.toString();
    String spelt = text.stripLeading().startsWith("{") ? text : compact;
    ObjectNode notes = WireMetadata.empty();
    if (!spelt.equals(compact) && spelt.length() <= MAX_SPELT_CHARS) {
      notes.put(WireMetadata.ARGUMENTS, spelt);
    }
    out.accept(
        new UIChunk.ToolInputAvailable(
            call.id, call.name, input, null, null, null, WireMetadata.wrap(notes)));
  }

  private static Optional<Call> first(List<Call> among, Predicate<Call> test) {
    return among.stream().filter(test).findFirst();
  }
}
