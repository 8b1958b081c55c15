package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Exchange;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Cancelling, seen from the model's end of the socket. */
class CancelTest extends ChatTestBase {
  private final CompletableFuture<Void> never = new CompletableFuture<>();

  private void cancel(Send<ChatModelStreamingEvent> send) {
    Chat.await(send.cancel());
    assertThat(Chat.status(send)).isEqualTo(RunStatus.CANCELLED);
  }

  private void assertClosedByClient() throws Exception {
    assertThat(Chat.await(chat.model.awaitExchange(0).ending()))
        .isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  @ParameterizedTest
  @EnumSource
  void midAnswerTheSocketClosesWithoutAFurtherDelta(Provider provider) throws Exception {
    chat.use(provider);
    Send<ChatModelStreamingEvent> send =
        chat.send(script().text("1", "2", "3").gate(never).text("4"));
    chat.awaitLine("assistant: 123");
    cancel(send);
    assertClosedByClient();
    assertThat(chat.lines()).containsExactly("user: Hi", "assistant: 123");
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void beforeTheResponseHeadersAPublisherClosesAtOnce(Provider provider) throws Exception {
    chat.useWithoutTools(provider);
    Send<ChatModelStreamingEvent> send = chat.send(script().gate(never).text("1"));
    chat.model.awaitExchange(0);
    cancel(send);
    assertClosedByClient();
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "CALLBACKS_ONLY"})
  void beforeTheFirstTokenCallbacksCloseAtThatToken(Provider provider) throws Exception {
    chat.use(provider);
    CompletableFuture<Void> cancelled = new CompletableFuture<>();
    Send<ChatModelStreamingEvent> send = chat.send(script().gate(cancelled).text("1").gate(never));
    chat.model.awaitExchange(0);
    cancel(send);
    cancelled.complete(null);
    assertClosedByClient();
    assertThat(chat.lines()).containsExactly("user: Hi");
  }

  @ParameterizedTest
  @EnumSource
  void duringAToolNoFurtherRoundIsSentAndEveryCallIsAnsweredLater(Provider provider) {
    chat.use(provider);
    Send<ChatModelStreamingEvent> send =
        chat.send(script().toolCall("a", "now").toolCall("b", "slow"));
    chat.awaitLine("tool a: noon");
    Chat.await(chat.tools.slowThread);
    cancel(send);
    Chat.await(chat.tools.interrupted);

    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.model.exchanges()).hasSize(2);
    assertThat(chat.lastPrompt())
        .containsExactly(
            "user: Hi",
            "assistant: a=now({}) b=slow({})",
            "tool a: noon",
            "tool b: The call was interrupted, and has no result.",
            "assistant: (no answer)",
            "user: Hi");
  }

  @Test
  void unsignedReasoningAndHalfACallDoNotSpoilTheNextPrompt() {
    chat.use(Provider.ANTHROPIC);
    chat.agentOptions.keepUnfinishedRuns(true);
    Send<ChatModelStreamingEvent> send =
        chat.send(
            script()
                .reasoning("hm")
                .signature("S")
                .toolCall("a", "now")
                .toolCall("b", "f", "{\"n\":")
                .gate(never));
    chat.awaitLine("assistant: a=now({}) b=f()");
    cancel(send);

    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt()).contains("assistant: a=now({})");
  }
}
