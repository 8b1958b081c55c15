package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoded;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Reply.Kind;
import dev.aitransport.tck.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The rules on what clients send. */
public final class InputRules {
  private static final String QUESTION_ID = "question";

  private InputRules() {}

  public static <I, M> void userMessage(Trial<I, ?, ?, M> trial, M message) {
    ObservedChannel stage = trial.newStage();
    trial.send(stage, trial.codec.createUserMessage(message), QUESTION_ID, null);
    Expect.equal("A user message must be one publish", 1, stage.writes().size());
    expectDirection(trial, stage.live(), true);
    List<CodecMessage<M>> read = trial.read(stage.live());
    Expect.equal(
        "A user message must fold into one message under its codec message id",
        List.of(QUESTION_ID),
        read.stream().map(CodecMessage::id).toList());
    MessageContents sent = trial.holdings(List.of(new CodecMessage<>(QUESTION_ID, message)));
    Expect.that(!sent.items(true).isEmpty(), "The fixture's read finds nothing in a user message");
    trial.expectHoldings("The user message", sent, trial.holdings(read));
    trial.expectAgreement(trial.shown(read), stage);

    List<WireMessage> regenerate = trial.send(stage, trial.codec.createRegenerate(), "again", null);
    Expect.that(!regenerate.isEmpty(), "A regenerate must be published, or no agent can find it");
    expectDirection(trial, regenerate, true);
    Expect.equal("A regenerate must add no message", List.of(), trial.view(regenerate));
  }

  public static void outputs(Trial<?, ?, ?, ?> trial, Reply reply) {
    ObservedChannel stage = trial.tell(ReplySteps.of(reply));
    expectDirection(trial, stage.live(), false);
    List<WireMessage> outputs = stage.history();
    ObservedChannel forged = trial.newStage();
    outputs.forEach(m -> forged.inject(new OutgoingMessage(WireNames.INPUT, m.data(), m.extras())));
    expectDirection(trial, forged.live(), true);
  }

  public static <I, M> void toolResults(Trial<I, ?, ?, M> trial, Reply reply, String text) {
    List<Step> steps = ReplySteps.endingInCall(reply, false);
    String id = lastCall(steps);
    JsonNode output = JsonNodeFactory.instance.objectNode().put("said", text).put("count", 1);
    List<CodecMessage<M>> answered =
        answer(trial, steps, trial.codec.createToolResult(id, output).orElseThrow());
    MessageContents expected = MessageContents.toldBy(steps);
    expected.toolResult(id, output.toString());
    trial.expectHoldings("After a tool result, the reader", expected, trial.holdings(answered));

    Optional<I> failure = trial.codec.createToolError(id, "Failed: " + text);
    if (failure.isPresent()) {
      List<CodecMessage<M>> failed = answer(trial, steps, failure.get());
      Expect.equal(
          "A tool error must keep the calls",
          expected.byId(Kind.TOOL_CALL),
          trial.holdings(failed).byId(Kind.TOOL_CALL));
      Expect.that(
          !trial.shown(failed).equals(trial.view(trial.tell(steps).live())),
          "A tool error left no mark on the messages");
    }
  }

  public static <I, M> void approvals(Trial<I, ?, ?, M> trial, Reply reply, String reason) {
    List<Step> steps = ReplySteps.endingInCall(reply, true);
    String id = lastCall(steps);
    I grant = trial.codec.createApproval(id, true, null).orElseThrow();
    I denial = trial.codec.createApproval(id, false, reason).orElseThrow();
    Expect.that(
        !trial.shown(answer(trial, steps, grant)).equals(trial.shown(answer(trial, steps, denial))),
        "Granting and denying a call give the same messages");
  }

  private static <I, M> List<CodecMessage<M>> answer(
      Trial<I, ?, ?, M> trial, List<Step> steps, I input) {
    ObservedChannel stage = trial.tell(steps);
    List<WireMessage> sent = trial.send(stage, input, Trial.REPLY_ID, "run");
    expectDirection(trial, sent, true);
    List<I> decoded = new ArrayList<>();
    trial.decode(sent).forEach(events -> decoded.addAll(events.inputs()));
    Expect.equal("An answer to a call does not decode to an equal input", List.of(input), decoded);
    List<CodecMessage<M>> messages = trial.read(stage.live());
    trial.expectAgreement(trial.shown(messages), stage);
    return messages;
  }

  private static String lastCall(List<Step> steps) {
    List<Step> calls = steps.get(steps.size() - 1).roundCalls();
    return calls.get(calls.size() - 1).id();
  }

  private static void expectDirection(
      Trial<?, ?, ?, ?> trial, List<WireMessage> deliveries, boolean input) {
    for (WireMessage delivery : deliveries) {
      if (delivery.action() == WireMessage.Action.CREATE) {
        Expect.equal(
            "A message has the wrong name",
            input ? WireNames.INPUT : WireNames.OUTPUT,
            delivery.name());
      }
    }
    for (Decoded<?, ?> events : trial.decode(deliveries)) {
      Expect.equal(
          input ? "A client's message decodes to outputs" : "An agent's message decodes to inputs",
          List.of(),
          input ? events.outputs() : events.inputs());
    }
  }
}
