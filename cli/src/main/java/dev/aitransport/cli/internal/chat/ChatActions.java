package dev.aitransport.cli.internal.chat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.agent.ExampleTools;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.Codec;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a user can do to the conversation. Each throws a {@link CommandFailure} if it cannot. */
final class ChatActions<M> {
  private final ClientSession<?, M> session;
  private final View<?, M> view;
  private final Codec<?, ?, ?, M> codec;
  private final String clientId;
  private final JsonNode location;
  private final Set<List<String>> answeredCalls = new HashSet<>();

  private record WaitingCall(ViewMessage<?> in, UIPart.Tool call) {}

  ChatActions(
      ClientSession<?, M> session, Codec<?, ?, ?, M> codec, String clientId, JsonNode location) {
    this.session = session;
    this.view = session.view();
    this.codec = codec;
    this.clientId = clientId;
    this.location = location;
  }

  Send<?> say(String text) {
    return view.sendText(text);
  }

  Send<?> edit(String text) {
    if (text.isEmpty()) {
      throw CommandFailure.badInput("give the new text: /edit TEXT");
    }
    String question = last(shown -> shown.runId() == null, "there is no question to edit").id();
    return view.edit(question, codec.createTextMessage(text));
  }

  Send<?> regenerate() {
    ViewMessage<M> last = last(shown -> true, "there is no answer to regenerate");
    String runId = last.runId();
    if (runId == null) {
      // No answer came, so there is none to replace.
      return view.edit(last.id(), last.message());
    }
    // A run with tools has several messages, and all of them are to be replaced.
    return view.regenerate(
        view.snapshot().stream()
            .filter(shown -> runId.equals(shown.runId()))
            .findFirst()
            .orElse(last)
            .id());
  }

  void nextBranch() {
    ViewMessage<M> fork =
        last(shown -> shown.branchCount() > 1, "nothing here has been edited or regenerated");
    view.select(fork.id(), (fork.branch() + 1) % fork.branchCount());
  }

  Send<?> approve() {
    WaitingCall waiting = toApprove();
    return view.approve(waiting.in().id(), waiting.call().toolCallId());
  }

  Send<?> deny(String reason) {
    WaitingCall waiting = toApprove();
    return view.deny(
        waiting.in().id(), waiting.call().toolCallId(), reason.isEmpty() ? null : reason);
  }

  /** Answers a call that waits for this client, if there is one that has not been tried. */
  Optional<Send<?>> runClientTool() {
    for (WaitingCall waiting : waitingCalls(UIPart.ToolState.INPUT_AVAILABLE)) {
      String messageId = waiting.in().id();
      UIPart.Tool call = waiting.call();
      if (clientId.equals(waiting.in().clientId())
          && answeredCalls.add(List.of(messageId, call.toolCallId()))) {
        return Optional.of(
            call.toolName().equals(ExampleTools.LOCATION)
                ? view.toolResult(messageId, call.toolCallId(), location)
                : view.toolError(messageId, call.toolCallId(), "This client has no such tool"));
      }
    }
    return Optional.empty();
  }

  private WaitingCall toApprove() {
    return waitingCalls(UIPart.ToolState.APPROVAL_REQUESTED).stream()
        .findFirst()
        .orElseThrow(() -> CommandFailure.badInput("no tool call is waiting for approval"));
  }

  /** Only the last run counts: a question that was asked since has left any earlier one behind. */
  private List<WaitingCall> waitingCalls(UIPart.ToolState state) {
    List<ViewMessage<M>> snapshot = view.snapshot();
    String runId = snapshot.isEmpty() ? null : snapshot.get(snapshot.size() - 1).runId();
    if (runId == null
        || session.run(runId).filter(run -> run.status() == RunStatus.SUSPENDED).isEmpty()) {
      return List.of();
    }
    return view.snapshot().stream()
        .filter(shown -> runId.equals(shown.runId()))
        .flatMap(
            shown ->
                shown.message() instanceof UIMessage message
                    ? message.toolCalls().stream().map(call -> new WaitingCall(shown, call))
                    : Stream.empty())
        .filter(waiting -> waiting.call().state() == state)
        .toList();
  }

  private ViewMessage<M> last(Predicate<ViewMessage<M>> wanted, String ifNone) {
    return view.snapshot().stream()
        .filter(wanted)
        .reduce((earlier, later) -> later)
        .orElseThrow(() -> CommandFailure.badInput(ifNone));
  }
}
