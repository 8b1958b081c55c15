package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.internal.Json;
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
  private Predicate<String> isTool = name -> true;

  /** {@code seed} keeps the invented ids of different replies apart. */
  CallAssembler(Consumer<UIChunk> out, Set<String> usedIds, String seed) {
    this.out = out;
    this.usedIds = new HashSet<>(usedIds);
    this.seed = seed;
  }

  private static final class Call {
    final String id;
    final String providerId;
    final StringBuilder streamed = new StringBuilder();
    String name;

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

    /** A server may repeat the name, give it so far, or give its next piece. */
    void addToName(String piece) {
      name = piece.startsWith(name) ? piece : name + piece;
    }

    String arguments() {
      return streamedWhole() || reported.isBlank() ? streamed.toString() : reported;
    }
  }

  /** Holds back a call with any other name, which may be a piece of one, until its round ends. */
  void expect(Predicate<String> toolNames) {
    isTool = toolNames;
  }

  void nextRound() {
    calls.clear();
    byIndex.clear();
  }

  boolean isEmpty() {
    return calls.stream().allMatch(call -> call.name.isBlank());
  }

  void delta(int index, ToolCall piece) {
    Call call = find(index, piece);
    if (call == null || call.done) {
      return;
    }
    if (!call.open) {
      call.addToName(piece.name());
    }
    if (piece.arguments().isEmpty()) {
      return;
    }
    call.streamed.append(piece.arguments());
    if (call.open) {
      out.accept(new UIChunk.ToolInputDelta(call.id, piece.arguments()));
    } else if (!isHeldBack(call)) {
      open(call);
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
    if (isHeldBack(call)) {
      return;
    }
    boolean complete = call.streamedWhole() || (input != null && !input.isEmpty());
    int at = calls.indexOf(call);
    if (!complete || at > 0) {
      open(calls.get(complete ? at - 1 : at));
    }
    if (complete) {
      end(call);
    }
  }

  /** Readers cannot rename a call, nor put one before another. */
  private boolean isHeldBack(Call call) {
    return !call.open
        && calls.subList(0, calls.indexOf(call) + 1).stream()
            .filter(one -> !one.open && !one.done)
            .anyMatch(
                one -> one.name.isBlank() || (!one.streamed.isEmpty() && !isTool.test(one.name)));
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
        boolean repeatsName = !call.name.isEmpty() && next.name().replace(call.name, "").isEmpty();
        if (!call.open && !call.done && !repeatsName && !next.name().isBlank()) {
          call.name = next.name();
        }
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
    Call call = matching(ran).orElseGet(() -> roundOpen ? add(ran) : null);
    if (call == null) {
      return ran.id();
    }
    call.reported = ran.arguments();
    call.answered = true;
    end(call);
    return call.id;
  }

  private Optional<Call> matching(ToolCall ran) {
    List<Call> candidates =
        calls.stream()
            .filter(call -> !call.answered)
            .filter(call -> ran.id().equals(call.providerId) || ran.id().equals(call.summaryId))
            .filter(call -> sameTool(call, ran))
            .toList();
    JsonNode input = JsonText.arguments(ran.arguments());
    return first(candidates, known -> Objects.equals(JsonText.arguments(known.arguments()), input))
        .or(() -> candidates.stream().findFirst());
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
    if (first.name().isBlank() && first.id().isBlank()) {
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

  /** Opens the calls before it too, so that readers have them in order. */
  private void open(Call call) {
    for (Call next : calls.subList(0, calls.indexOf(call) + 1)) {
      if (!next.open && !next.done) {
        next.open = true;
        out.accept(new UIChunk.ToolInputStart(next.id, next.name));
        if (!next.streamed.isEmpty()) {
          out.accept(new UIChunk.ToolInputDelta(next.id, next.streamed.toString()));
        }
      }
    }
  }

  private void end(Call call) {
    if (call.done || call.name.isBlank()) {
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
    String spelt = input.equals(Json.parseOrNull(text)) ? text : compact;
    ObjectNode notes = WireMetadata.empty();
    if (!spelt.equals(compact) && spelt.length() <= MAX_SPELT_CHARS) {
      notes.put(NoteKeys.ARGUMENTS, spelt);
    }
    out.accept(
        new UIChunk.ToolInputAvailable(
            call.id, call.name, input, null, null, null, WireMetadata.wrap(notes)));
  }

  private static Optional<Call> first(List<Call> among, Predicate<Call> test) {
    return among.stream().filter(test).findFirst();
  }
}
