package dev.aitransport.tck.internal;

import dev.aitransport.tck.Capability;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Reply.Kind;
import dev.aitransport.tck.Reply.Part;
import dev.aitransport.tck.Step;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a reply into the steps that tell it. */
final class ReplySteps {
  private final String callPrefix;
  private final Set<Capability> capabilities;
  private final TrialChoices order;
  private final List<Step> steps = new ArrayList<>();
  private final List<Lane> round = new ArrayList<>();
  private int lanes;

  /** One part on its way out. */
  private static final class Lane {
    final Part part;
    final String id;
    final int index;
    final String toolName;
    String text = "";
    int sent;
    @Nullable Step end;

    Lane(Part part, String id, int index) {
      this.part = part;
      this.id = id;
      this.index = index;
      this.toolName = part.kind() == Kind.TOOL_CALL ? "tool_" + index : "";
    }
  }

  private ReplySteps(String callPrefix, Set<Capability> capabilities, TrialChoices order) {
    this.callPrefix = callPrefix;
    this.capabilities = capabilities;
    this.order = order;
  }

  /** Returns the steps with one part open at a time. */
  static List<Step> of(Reply reply) {
    return of(reply, "call-");
  }

  static List<Step> of(Reply reply, String callPrefix) {
    return new ReplySteps(callPrefix, Set.of(), TrialChoices.plainest()).tell(reply, false);
  }

  /** Returns the steps with as many parts open at once as the capabilities and choices allow. */
  static List<Step> interleaved(Reply reply, Set<Capability> capabilities, TrialChoices order) {
    return new ReplySteps("call-", capabilities, order).tell(reply, false);
  }

  /** Returns the steps of a reply that ends in one more tool call, which waits for the client. */
  static List<Step> endingInCall(Reply reply, boolean needsApproval) {
    List<Part> parts = new ArrayList<>(reply.parts());
    parts.add(new Part(Kind.TOOL_CALL, List.of("{\"city\":", "\"Oslo\"}")));
    return new ReplySteps("call-", Set.of(), TrialChoices.plainest())
        .tell(new Reply(parts), needsApproval);
  }

  private List<Step> tell(Reply reply, boolean needsApproval) {
    mark(Step.Type.START);
    Deque<Part> waiting = new ArrayDeque<>();
    for (Part part : reply.parts()) {
      if (part.kind() == Kind.TOOL_RESULTS) {
        play(waiting);
        endRound(part.text());
      } else {
        waiting.add(part);
      }
    }
    play(waiting);
    if (needsApproval) {
      add(Step.Type.APPROVAL_REQUEST, round.get(round.size() - 1), "");
    }
    mark(Step.Type.FINISH);
    return List.copyOf(steps);
  }

  private void play(Deque<Part> waiting) {
    List<Lane> open = new ArrayList<>();
    while (!waiting.isEmpty() || !open.isEmpty()) {
      boolean mayOpen = !waiting.isEmpty() && mayOpen(waiting.getFirst().kind(), open);
      if (open.isEmpty() || (mayOpen && order.flip())) {
        Lane lane = begin(waiting.removeFirst());
        if (lane.part.kind() != Kind.ATTACHMENT) {
          open.add(lane);
        }
      } else {
        Lane lane = order.among(open);
        if (!advance(lane)) {
          open.remove(lane);
        }
      }
    }
  }

  private boolean mayOpen(Kind kind, List<Lane> open) {
    return open.stream().noneMatch(lane -> lane.part.kind() == kind)
        || capabilities.contains(
            kind == Kind.TOOL_CALL ? Capability.PARALLEL_TOOL_CALLS : Capability.PARALLEL_TEXT);
  }

  private Lane begin(Part part) {
    String prefix = part.kind() == Kind.TOOL_CALL ? callPrefix : "part-";
    Lane lane = new Lane(part, prefix + lanes++, (int) lanesOf(part.kind()).count());
    round.add(lane);
    if (part.kind() == Kind.ATTACHMENT) {
      lane.text = part.text();
      add(Step.Type.ATTACHMENT, lane, "");
    } else {
      add(
          typeOf(lane, Step.Type.TEXT_START, Step.Type.REASONING_START, Step.Type.TOOL_START),
          lane,
          "");
    }
    return lane;
  }

  /** Takes a part one step further, and returns whether it is still open. */
  private boolean advance(Lane lane) {
    if (lane.sent == lane.part.deltas().size()) {
      lane.end =
          add(
              typeOf(lane, Step.Type.TEXT_END, Step.Type.REASONING_END, Step.Type.TOOL_END),
              lane,
              "");
      return false;
    }
    String delta = lane.part.deltas().get(lane.sent++);
    lane.text += delta;
    add(
        typeOf(lane, Step.Type.TEXT_DELTA, Step.Type.REASONING_DELTA, Step.Type.TOOL_DELTA),
        lane,
        delta);
    return true;
  }

  private void endRound(String result) {
    List<Lane> calls = lanesOf(Kind.TOOL_CALL).toList();
    if (calls.isEmpty()) {
      return;
    }
    mark(Step.Type.ROUND_END);
    for (Lane call : calls) {
      // The id tells the results of one round apart.
      call.text = "{\"for\":\"" + call.id + "\",\"value\":" + result + "}";
      add(Step.Type.TOOL_RESULT, call, "");
    }
    round.clear();
    mark(Step.Type.ROUND_START);
  }

  private static Step.Type typeOf(Lane lane, Step.Type text, Step.Type reasoning, Step.Type call) {
    return switch (lane.part.kind()) {
      case TEXT -> text;
      case REASONING -> reasoning;
      default -> call;
    };
  }

  private void mark(Step.Type type) {
    add(type, new Lane(new Part(Kind.TEXT, List.of()), "", 0), "");
  }

  private Step add(Step.Type type, Lane lane, String delta) {
    Step step =
        new ReplyStep(
            type,
            lane.id,
            lane.index,
            lane.toolName,
            delta,
            lane.text,
            textOf(Kind.TEXT),
            textOf(Kind.REASONING),
            lanesOf(Kind.TOOL_CALL).flatMap(call -> Stream.ofNullable(call.end)).toList());
    steps.add(step);
    return step;
  }

  private String textOf(Kind kind) {
    return lanesOf(kind).map(lane -> lane.text).collect(Collectors.joining());
  }

  private Stream<Lane> lanesOf(Kind kind) {
    return round.stream().filter(lane -> lane.part.kind() == kind);
  }
}
