package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.calls;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.kit.Plain.Message;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIPart;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class ToolCallContextTest {
  @AutoClose private final Conversation chat = new Conversation();

  private static String whoAsks() {
    TurnContext turn = ToolCallContext.current().turn();
    return turn.sessionName() + " " + turn.clientId().orElse("nobody");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aToolLearnsItsConversationAndCaller(boolean responderCopiesPrompt) {
    chat.responderChanges = prompt -> responderCopiesPrompt ? new ArrayList<>(prompt) : prompt;
    chat.tools.put("who", call -> whoAsks());
    chat.ask("Who?", calls("who", "{}"));

    assertThat(chat.lastPrompt()).endsWith("result: ai:c alice");
  }

  @Test
  void aPromptKeepsItsTurnOnAnotherThread() {
    List<String> seen = new CopyOnWriteArrayList<>();
    chat.responderChanges =
        prompt ->
            CompletableFuture.supplyAsync(
                    () -> {
                      TurnContext turn = TurnContext.of(prompt);
                      List<Message> copy = new ArrayList<>(prompt);
                      Stream.of(prompt, copy, turn.attachTo(copy))
                          .forEach(
                              list -> seen.add(TurnContext.of(list).clientId().orElse("nobody")));
                      return prompt;
                    })
                .join();
    chat.ask("Who?");

    assertThat(seen).containsExactly("alice", "nobody", "alice");
  }

  @Test
  void approvalMayDependOnArgumentsAndCallerAndTheApproverIsTheToolsCaller() {
    chat.tools.put("pay", call -> whoAsks());
    chat.options.requireApprovalIf(
        (call, turn) ->
            call.input().path("sum").asInt() > 100 && !turn.clientId().equals(Optional.of("boss")));

    assertThat(chat.ask("Small", calls("pay", "{\"sum\":5}")).status())
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.ask("Large", calls("pay", "{\"sum\":500}")).status())
        .isEqualTo(RunStatus.SUSPENDED);

    var boss = chat.viewOf("boss");
    boss.loadOlder(100).join();
    var asking = boss.snapshot().get(3);
    boss.approve(asking.id(), asking.message().toolCalls().get(0).toolCallId()).result().join();
    assertThat(chat.lastPrompt()).endsWith("result: ai:c boss");

    chat.modelWill(calls("pay", "{\"sum\":500}"));
    assertThat(boss.sendText("Large").result().join().status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void aConditionThatThrowsAsksForApproval() {
    chat.tools.put("pay", call -> "paid");
    chat.options.requireApprovalIf((call, turn) -> call.input().get("sum").asInt() > 100);

    assertThat(chat.ask("Pay", calls("pay", "{}")).status()).isEqualTo(RunStatus.SUSPENDED);
  }

  @Test
  void readersSeeProgressAndTheModelOnlyTheResult() {
    CountDownLatch seen = new CountDownLatch(1);
    chat.tools.put(
        "scan",
        call -> {
          ToolCallContext context = ToolCallContext.current();
          IntStream.rangeClosed(1, 1000).forEach(context::progress);
          seen.await();
          context.data("began", null, Map.of("at", Instant.EPOCH));
          IntStream.rangeClosed(1, 1000).forEach(count -> context.data("pages", "all", count));
          return "done";
        });
    chat.modelWill(calls("scan", "{}"));
    Send<UIChunk> send = chat.view.sendText("Scan");
    awaitProgress("1000");
    seen.countDown();
    send.result().join();

    assertThat(chat.lastShown().toolCalls().get(0).output().asText()).isEqualTo("done");
    assertThat(chat.lastShown().parts())
        .contains(new UIPart.Data("pages", "all", JsonNodeFactory.instance.numberNode(1000)));
    assertThat(chat.channel()).contains("1970-01-01T00:00:00Z");
    assertThat(chat.lastPrompt()).containsExactly("user: Scan", "agent: scan{}", "result: done");
    assertThat(chat.hub.history("ai:c")).hasSizeLessThan(500);
  }

  @Test
  void aToolSeesACancelAndItsProgressIsNoResult() {
    CompletableFuture<Boolean> told = new CompletableFuture<>();
    chat.tools.put(
        "scan",
        call -> {
          ToolCallContext context = ToolCallContext.current();
          context.progress("half");
          context.cancelled().join();
          context.progress("late");
          return String.valueOf(told.complete(context.isCancelled()));
        });
    chat.modelWill(calls("scan", "{}"));
    Send<UIChunk> send = chat.view.sendText("Scan");
    awaitProgress("half");
    send.cancel();
    send.result().join();

    assertThat(told.join()).isTrue();
    chat.ask("Next");
    assertThat(chat.lastPrompt()).contains("result: The call was interrupted, and has no result.");
    assertThat(chat.channel()).doesNotContain("late\"");
  }

  @Test
  void aToolSeesItsTimeout() {
    CompletableFuture<Void> told = new CompletableFuture<>();
    chat.options.toolTimeout(Duration.ofMillis(300));
    chat.tools.put(
        "scan",
        call -> String.valueOf(told.complete(ToolCallContext.current().cancelled().join())));
    chat.ask("Scan", calls("scan", "{}"));

    told.join();
    assertThat(chat.lastPrompt()).endsWith("result: The tool did not answer in 300 ms.");
  }

  @Test
  void outsideAToolThereIsNone() {
    assertThatThrownBy(ToolCallContext::current).hasMessageContaining("tool's own method");
  }

  private void awaitProgress(String output) {
    await()
        .pollInterval(Duration.ofMillis(5))
        .until(
            () ->
                chat.view.messages().stream()
                    .flatMap(message -> message.toolCalls().stream())
                    .anyMatch(
                        call ->
                            Boolean.TRUE.equals(call.preliminary())
                                && call.output().asText().equals(output)));
  }
}
