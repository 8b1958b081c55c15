package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.calls;
import static dev.aitransport.kit.Plain.says;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.kit.Plain.Event;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class PromptTest {
  @AutoClose private final Conversation chat = new Conversation();

  @Test
  void anUnansweredQuestionIsJoinedToTheNext() {
    chat.leaveUnanswered("Hello?");
    chat.ask("Anyone?");
    chat.ask("Thanks");

    assertThat(chat.lastPrompt())
        .containsExactly("user: Hello?\n\nAnyone?", "agent: ok", "user: Thanks");
  }

  @ParameterizedTest
  @CsvSource({"400, user: Third", "503, 'user: First\n\nThird'"})
  void anUnansweredQuestionIsDroppedOnlyOnceItWasRefused(int status, String expected) {
    chat.leaveUnanswered("First");
    Object refusal = new Conversation.HttpFailure(status, "No");
    chat.ask("Second", status == 400 ? new Object[] {refusal, refusal} : new Object[] {refusal});
    chat.ask("Third");

    assertThat(chat.lastPrompt()).containsExactly(expected);
  }

  @Test
  void aQuestionThatFailsWithAnUnansweredOneIsAskedAlone() {
    chat.tools.put("f", call -> "1");
    chat.leaveUnanswered("First");
    chat.ask("Second", new Conversation.HttpFailure(400, "No"), calls("f", "{}"));
    assertThat(chat.lastPrompt()).containsExactly("user: Second", "agent: f{}", "result: 1");

    chat.ask("Third");
    assertThat(chat.lastPrompt()).hasSize(5).startsWith("user: Second");
  }

  @ParameterizedTest
  @CsvSource({"400, true", "400, false", "503, false"})
  void aSteeringMessageThatFailedGoesAndTheAnswerBeforeItStays(int status, boolean usesTool) {
    chat.tools.put("f", call -> "1");
    if (usesTool) {
      chat.modelWill(calls("f", "{}"));
    }
    RunInfo run = chat.askAndSteer("One", "Bad", new Conversation.HttpFailure(status, "No"));
    chat.ask("Two");

    assertThat(run.status()).isEqualTo(RunStatus.ERROR);
    assertThat(chat.lastPrompt()).startsWith("user: One").endsWith("agent: first", "user: Two");
  }

  @Test
  void aWindowKeepsASteeringMessageWithItsQuestion() {
    chat.window = PromptWindow.ofMessages(1);
    chat.ask("Old");
    chat.askAndSteer("Explain", "In French", says("Oui"));

    assertThat(chat.lastPrompt())
        .containsExactly("user: Explain", "agent: first", "user: In French");
  }

  @Test
  void anErrorTextThatTheProviderWouldNotTakeIsWithheldToo() {
    chat.options.toolErrors(thrown -> "poison");
    chat.tools.put("f", call -> call.input().get("missing").asText());
    chat.ask("Go", calls("f", "{}"), new Conversation.HttpFailure(413, "Big"));
    chat.ask("Next");

    assertThat(chat.lastPrompt()).contains("result: The call failed or was not run.");
  }

  @Test
  void anthropicGetsOnlyCallIdsThatItTakes() {
    chat.provider = Provider.ANTHROPIC;
    chat.tools.put("f", call -> "1");
    chat.ask(
        "Go",
        (Event)
            sink -> {
              sink.call(0, new ToolCall("functions.f:0", "f", "{}"));
              sink.endRound(FinishReason.TOOL_CALLS);
            });

    assertThat(((Round) chat.prompts.get(1).get(1).content()).calls().get(0).id())
        .isEqualTo("functions_f_0");
    assertThat(((ToolResult) chat.prompts.get(1).get(2).content()).id()).isEqualTo("functions_f_0");
  }

  @Test
  void anEmptyAnswerLosesNoQuestion() {
    chat.ask("One", says(""));
    chat.ask("Two");

    assertThat(chat.lastPrompt()).containsExactly("user: One\n\nTwo");
  }

  @Test
  void anIgnoredApprovalGetsAResultAndAnAnswer() {
    chat.tools.put("book", call -> "booked");
    chat.options.requireApproval("book");
    chat.ask("Book", calls("book", "{}"));
    chat.ask("Never mind");

    assertThat(chat.lastPrompt())
        .containsExactly(
            "user: Book",
            "agent: book{}",
            "result: The call was interrupted, and has no result.",
            "agent: (no answer)",
            "user: Never mind");
  }

  @Test
  void aWindowCountsTokensAsTheApplicationDoesAndKeepsTheLatestTurnWhole() {
    chat.tools.put("read", call -> "x".repeat(50));
    chat.window = PromptWindow.ofTokens(40, message -> message.toString().length());
    chat.ask("One");
    chat.ask("Two", calls("read", "{}"));

    assertThat(chat.prompts.get(1)).hasSize(3);
    assertThat(chat.lastPrompt())
        .containsExactly("user: Two", "agent: read{}", "result: " + "x".repeat(50));
  }

  @Test
  void aSilentRefusalIsShownAndNotSentAgain() {
    chat.ask("Fine");
    chat.ask("Bad", says("", FinishReason.CONTENT_FILTER));

    assertThat(chat.lastShown().text()).isEqualTo("The model declined to answer this.");
    assertThat(chat.lastShown().metadata().toString()).contains("content-filter");

    chat.ask("Next");
    assertThat(chat.lastPrompt()).containsExactly("user: Fine", "agent: ok", "user: Next");
  }

  @Test
  void aRefusedAnswerRunsNoTool() {
    AtomicBoolean ran = new AtomicBoolean();
    chat.tools.put("f", call -> String.valueOf(ran.getAndSet(true)));
    Event refused =
        sink -> {
          sink.call(0, new ToolCall("a", "f", "{\"n\":1}"));
          sink.endRound(FinishReason.CONTENT_FILTER);
        };
    chat.ask("Bad", refused);
    chat.ask("Next");

    assertThat(ran).isFalse();
    assertThat(chat.lastPrompt()).containsExactly("user: Next");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aResultThatTheProviderWouldNotTakeIsWithheldButItsCallStays(boolean byStatus) {
    chat.tools.put("read", call -> "poison");
    Object refusal =
        byStatus
            ? new Conversation.HttpFailure(400, "prompt is too long")
            : says("No", FinishReason.CONTENT_FILTER);
    chat.ask("Read", calls("read", "{}"), refusal);
    chat.ask("Next");

    assertThat(chat.lastPrompt())
        .containsExactly(
            "user: Read",
            "agent: read{}",
            "result: The tool ran, but its result is not available.",
            "agent: (no answer)",
            "user: Next");
  }

  @Test
  void theModelGetsAStringAsTheToolSpeltItAndReadersGetTheString() {
    chat.tools.put("sky", call -> "\"clear\"");
    chat.ask("Sky?", calls("sky", "{}"));
    assertThat(chat.lastShown().toolCalls().get(0).output().textValue()).isEqualTo("clear");

    chat.ask("Next");
    assertThat(chat.lastPrompt()).contains("result: \"clear\"");
  }

  @Test
  void resultsAreJsonWhereTheClientParsesThem() {
    chat.provider = Provider.GEMINI.withJsonResults();
    chat.tools.put("sky", call -> "clear");
    chat.ask("Sky?", calls("sky", "{}"), calls("nope", "{}"));

    assertThat(chat.lastPrompt())
        .contains(
            "result: {\"result\":\"clear\"}",
            "result: {\"error\":\"There is no tool named 'nope'.\"}");
  }

  @ParameterizedTest
  @CsvSource({"true, ''", "false, hm"})
  void unsignedReasoningGoesBackUnlessTheProviderRefusesIt(boolean anthropic, String expected) {
    chat.provider = anthropic ? Provider.ANTHROPIC : Provider.OPENAI;
    chat.ask(
        "One",
        (Event)
            sink -> {
              sink.reasoning("hm");
              says("ok").accept(sink);
            });
    chat.ask("Two");

    assertThat(((Round) chat.prompts.get(1).get(1).content()).reasoning()).isEqualTo(expected);
  }
}
