package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.calls;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.RunStatus;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A framework's own handler has dealt with a tool's exception. */
@Timeout(30)
class HandledFailuresTest {
  private static final byte[] KEY = "0123456789abcdef".getBytes(StandardCharsets.UTF_8);

  @AutoClose private final Conversation chat = new Conversation();

  private void toolThrows(ToolFailure failure) {
    chat.tools.put(
        "pay",
        call -> {
          throw failure;
        });
  }

  @Test
  void onlyTheModelGetsTheHandlersTextAndOnlyWithTheKeyInLaterTurns() {
    chat.options.questionKey("one", KEY);
    toolThrows(ToolFailure.toldAs("Ledger 7 is locked", new IllegalStateException("secret")));
    chat.ask("Pay", calls("pay", "{}"));
    assertThat(chat.lastPrompt()).endsWith("result: Ledger 7 is locked");

    chat.options = new Plain().questionKey("one", KEY);
    chat.ask("Why?");
    assertThat(chat.lastPrompt()).contains("result: Ledger 7 is locked");
    assertThat(chat.channel()).contains("The tool failed.").doesNotContain("Ledger", "secret");

    chat.options = new Plain();
    chat.ask("Why?");
    assertThat(chat.lastPrompt()).contains("result: The tool failed.");
    assertThat(chat.warnings).anyMatch(line -> line.contains("pay") && line.contains("'one'"));
  }

  @Test
  void aHandlerThatRethrowsFailsTheReply() {
    toolThrows(ToolFailure.endingReply(new IllegalStateException("secret")));

    assertThat(chat.ask("Pay", calls("pay", "{}")).status()).isEqualTo(RunStatus.ERROR);
    assertThat(chat.prompts).hasSize(1);
    assertThat(chat.channel()).contains("The tool failed.").doesNotContain("secret");
  }
}
