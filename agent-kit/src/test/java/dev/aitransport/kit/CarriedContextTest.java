package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.calls;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Where the loop runs the application's code in the context of the turn's invocation. */
@Timeout(30)
class CarriedContextTest {
  private static final ThreadLocal<String> USER = new InheritableThreadLocal<>();

  @AutoClose private final Conversation chat = new Conversation();

  @AutoClose("shutdown")
  private final ExecutorService oneThread = Executors.newSingleThreadExecutor();

  private final List<String> seen = new CopyOnWriteArrayList<>();

  static UnaryOperator<Runnable> as(String user) {
    return task ->
        () -> {
          String before = USER.get();
          USER.set(user);
          try {
            task.run();
          } finally {
            USER.set(before);
          }
        };
  }

  static String user() {
    return Objects.requireNonNullElse(USER.get(), "nobody");
  }

  private String note(String place) {
    seen.add(place + " " + user());
    return "noted";
  }

  @BeforeEach
  void carryEachClientsId() {
    chat.contextOf = CarriedContextTest::as;
    // Started now, so that it inherits nothing.
    CompletableFuture.runAsync(() -> {}, oneThread).join();
  }

  @Test
  void hooksToolsAndEveryRoundRunInIt() {
    chat.inAdapter = this::note;
    chat.options.requireApprovalIf((call, turn) -> note("rule").isEmpty());
    chat.options.toolErrors(failure -> note("toolErrors"));
    chat.tools.put(
        "fail",
        call -> {
          throw new IllegalStateException(note("tool"));
        });

    chat.ask("Try", calls("fail", "{}"));

    assertThat(seen)
        .containsExactly(
            "stream alice",
            "blocking client alice",
            "beforeTools alice",
            "rule alice",
            "tool alice",
            "toolErrors alice",
            "stream alice",
            "blocking client alice");
  }

  @Test
  void anApprovedToolRunsInTheApproversContext() {
    chat.tools.put("pay", call -> note("tool"));
    chat.options.requireApproval("pay");
    chat.ask("Pay", calls("pay", "{}"));

    var boss = chat.viewOf("boss");
    boss.loadAll().join();
    var asking = boss.snapshot().get(1);
    boss.approve(asking.id(), asking.message().toolCalls().get(0).toolCallId()).result().join();

    assertThat(seen).containsExactly("tool boss");
  }

  @Test
  void aToolCanCarryItToAnotherThreadWhichKeepsNothing() {
    chat.tools.put(
        "hop",
        call -> {
          Executor carried = ToolCallContext.current().turn().carriedTo(oneThread);
          CompletableFuture.runAsync(() -> note("carried"), carried).join();
          return CompletableFuture.supplyAsync(() -> note("afterwards"), oneThread).join();
        });

    chat.ask("Hop", calls("hop", "{}"));

    assertThat(seen).containsExactly("carried alice", "afterwards nobody");
  }

  @Test
  void aTurnWithoutAContextGetsNoEarlierTurnsOnThePoolsThreads() {
    chat.tools.put("who", call -> note("tool"));
    chat.ask("Who?", calls("who", "{}"));

    chat.contextOf = clientId -> UnaryOperator.identity();
    chat.ask("Who?", calls("who", "{}"));

    assertThat(seen).containsExactly("tool alice", "tool nobody");
  }
}
