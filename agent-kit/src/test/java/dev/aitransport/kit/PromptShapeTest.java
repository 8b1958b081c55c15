package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.calls;
import static dev.aitransport.kit.Plain.user;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.Plain.Message;
import dev.aitransport.vercel.UIMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** What holds for the prompt of any conversation. */
class PromptShapeTest {
  @Provide
  Arbitrary<List<Message>> conversations() {
    return Arbitraries.of("question", "answer", "empty", "call", "answered call", "system")
        .list()
        .ofMaxSize(12)
        .map(PromptShapeTest::messages);
  }

  private static List<Message> messages(List<String> kinds) {
    List<Message> messages = new ArrayList<>();
    for (String kind : kinds) {
      ToolCall call = new ToolCall("c" + messages.size(), "f", "{}");
      switch (kind) {
        case "question" -> messages.add(user("q" + messages.size()));
        case "system" -> messages.add(new Message("Be brief"));
        case "answer" -> messages.add(round("a", List.of()));
        case "empty" -> messages.add(round("", List.of()));
        default -> messages.add(round("", List.of(call)));
      }
      if (kind.equals("answered call")) {
        messages.add(new Message(ToolResult.of(call, TextNode.valueOf("r"))));
      }
    }
    messages.add(user("last"));
    return messages;
  }

  private static Message round(String text, List<ToolCall> calls) {
    return new Message(new Round(text, "", null, calls, List.of(), Map.of()));
  }

  @Property(seed = "15", tries = 300)
  void questionsAndAnswersTakeTurnsAndNoQuestionIsLost(
      @ForAll("conversations") List<Message> conversation) {
    List<Message> prompt = Plain.CODEC.createPrompt(conversation, List.of());

    assertThat(shapeOf(prompt)).matches("(Q(CR)*A)*Q");
    assertThat(prompt)
        .containsSubsequence(
            conversation.stream()
                .filter(message -> message.content() instanceof UIMessage)
                .toList());
  }

  @Property(seed = "15", tries = 300)
  void aWindowKeepsAsManyWholeTurnsAsFit(
      @ForAll("conversations") List<Message> conversation,
      @ForAll @IntRange(min = 1, max = 12) int limit) {
    List<Message> prompt = new ArrayList<>(Plain.CODEC.createPrompt(conversation, List.of()));
    String whole = shapeOf(prompt);
    prompt.add(0, new Message("Be brief"));

    String kept = shapeOf(PromptWindow.<Message>ofMessages(limit).apply(prompt, new Plain()));

    assertThat(kept).isEqualTo("S" + whole.substring(whole.indexOf('Q', whole.length() - limit)));
  }

  @Test
  void aRefusedSteeringMessageIsLeftOutAlsoIfItCameBeforeTheFirstAnswer() {
    Message refusal =
        new Message(
            new Round(
                "No",
                "",
                null,
                List.of(),
                List.of(),
                Map.of("aitransport.finishReason", "content-filter")));
    List<Message> conversation =
        List.of(user("One"), user("Bad"), round("first", List.of()), refusal, user("Two"));

    assertThat(Plain.CODEC.createPrompt(conversation, List.of()))
        .map(Message::toString)
        .containsExactly("user: One", "agent: first", "user: Two");
  }

  private static String shapeOf(List<Message> prompt) {
    StringBuilder shape = new StringBuilder();
    for (Message message : prompt) {
      shape.append(
          switch (new Plain().kindOf(message)) {
            case USER -> "Q";
            case ROUND -> ((Round) message.content()).calls().isEmpty() ? "A" : "C";
            case RESULTS -> "R";
            case OTHER -> "S";
          });
    }
    return shape.toString();
  }
}
