package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.says;
import static dev.aitransport.kit.Plain.user;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.kit.Plain.Event;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class RememberedQuestionTest {
  private static final byte[] KEY = "0123456789abcdef".getBytes(StandardCharsets.UTF_8);
  private static final byte[] OTHER_KEY = "fedcba9876543210".getBytes(StandardCharsets.UTF_8);

  @AutoClose private final Conversation chat = new Conversation();

  private void frameworkMakes(UnaryOperator<String> change) {
    chat.remembers =
        question ->
            user(
                ((UIMessage) question.content())
                    .parts().stream()
                        .map(
                            part ->
                                part instanceof UIPart.Text text
                                    ? new UIPart.Text(change.apply(text.text()))
                                    : part)
                        .toArray(UIPart[]::new));
  }

  private void mask() {
    frameworkMakes(text -> text.replaceAll("\\d", "*"));
  }

  @Test
  void laterPromptsGetItAndReadersCannotReadIt() {
    chat.options.questionKey("one", KEY);
    frameworkMakes(text -> text + " INTERNAL MEMO");
    chat.ask("Policy?");

    chat.options = new Plain().questionKey("two", OTHER_KEY).questionKey("one", KEY);
    chat.ask("Thanks");

    assertThat(chat.lastPrompt())
        .containsExactly("user: Policy? INTERNAL MEMO", "agent: ok", "user: Thanks");
    assertThat(chat.channel()).contains("one", "two").doesNotContain("MEMO");
    String sealed =
        chat.view.messages().get(1).parts().stream()
            .filter(UIPart.Data.class::isInstance)
            .map(part -> ((UIPart.Data) part).data().at("/question/sealed").asText())
            .findFirst()
            .orElseThrow();
    assertThat(new String(Base64.getDecoder().decode(sealed), StandardCharsets.ISO_8859_1))
        .isNotEmpty()
        .doesNotContain("MEMO");
  }

  @Test
  void withoutTheKeyAQuestionThatWasOnlyAddedToIsSentAsAsked() {
    chat.options.questionKey("one", KEY);
    frameworkMakes(text -> "Context. " + text);
    chat.ask("Policy?");

    chat.options = new Plain();
    chat.ask("Thanks");

    assertThat(chat.lastPrompt()).containsExactly("user: Policy?", "agent: ok", "user: Thanks");
  }

  @ParameterizedTest
  @ValueSource(strings = {"one", "another"})
  void withoutTheKeyAMaskedTurnIsLeftOut(String idOfWrongKey) {
    chat.options.questionKey("one", KEY);
    mask();
    chat.ask("Hello");
    chat.ask("PIN 1234");

    chat.options = new Plain().questionKey(idOfWrongKey, OTHER_KEY);

    assertThat(chat.ask("Thanks").status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt()).containsExactly("user: Hello", "agent: ok", "user: Thanks");
    assertThat(chat.warnings)
        .anyMatch(line -> line.contains("questionKey") && line.contains("'one'"));
    assertThat(chat.view.messages()).hasSize(6);
  }

  @Test
  void theProcessHasAKeyOfItsOwn() {
    mask();
    chat.ask("PIN 1234");
    chat.options = new Plain();
    chat.ask("And 5");

    assertThat(chat.lastPrompt()).startsWith("user: PIN ****");
    assertThat(chat.warnings).filteredOn(line -> line.contains("questionKey")).hasSizeLessThan(2);
  }

  @Test
  void itCoversAnUnansweredQuestionBeforeItAndSurvivesAnEmptyAnswer() {
    chat.options.questionKey("one", KEY);
    mask();
    chat.leaveUnanswered("PIN 1234");
    chat.ask("Or 56?", says(""));
    chat.ask("Thanks");

    assertThat(chat.lastPrompt())
        .containsExactly("user: PIN ****\n\nOr **?", "agent: (no answer)", "user: Thanks");
  }

  @Test
  void anUnansweredQuestionWithAFileIsMaskedToo() {
    mask();
    String file = "data:application/pdf;base64,AAAA";
    chat.leaveUnanswered("PIN 1234", new UIPart.File(file, "application/pdf"));
    chat.ask("Well?");
    assertThat(chat.lastPrompt()).containsExactly("user: PIN 1234\n\nWell? <" + file + ">");

    chat.ask("Thanks");
    assertThat(chat.lastPrompt())
        .containsExactly("user: PIN ****\n\nWell? <" + file + ">", "agent: ok", "user: Thanks");
  }

  @Test
  void aQuestionThatWasJoinedWhileItsRunWasSilentKeepsItsAnswer() {
    mask();
    CompletableFuture<Event> forBob = new CompletableFuture<>();
    chat.modelWill(forBob);
    Send<UIChunk> bobs = chat.viewOf("bob").sendText("Hello");
    chat.awaitCalls(1);
    chat.ask("PIN 1234");
    forBob.complete(says("Hello, Bob"));
    bobs.result().join();
    chat.ask("Thanks");

    assertThat(chat.lastPrompt())
        .containsExactly(
            "user: Hello",
            "agent: Hello, Bob",
            "user: Hello\n\nPIN ****",
            "agent: ok",
            "user: Thanks");
  }

  @Test
  void aFileIsNotStoredASecondTime() {
    chat.options.questionKey("one", KEY);
    mask();
    String file = "data:application/pdf;base64," + "A".repeat(20_000);
    chat.send(new UIPart.Text("PIN 1"), new UIPart.File(file, "application/pdf"));
    chat.ask("Thanks");

    assertThat(chat.lastPrompt()).startsWith("user: PIN * <" + file + ">");
    assertThat(chat.view.messages().get(1).toString()).hasSizeLessThan(2_000);
  }

  @Test
  void aBadKeyIsRefused() {
    assertThatThrownBy(() -> new Plain().questionKey("a", new byte[5]))
        .hasMessageContaining("16, 24 or 32");
    assertThatThrownBy(() -> new Plain().questionKey("a", KEY).questionKey("a", KEY))
        .hasMessageContaining("Two");
  }
}
