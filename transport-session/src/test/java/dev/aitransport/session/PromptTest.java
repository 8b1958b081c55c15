package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.Replies.unfinished;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PromptTest {
  private final World world = new World();
  private final View<UIChunk, UIMessage> alice = world.client("alice").view();
  private final View<UIChunk, UIMessage> bob = world.client("bob").view();
  private final Freezable tab = new Freezable(world, "alice");

  private List<String> lastPrompt() {
    return world.prompts.get(world.prompts.size() - 1);
  }

  /** Leaves the questions a and b side by side, each with its answer. */
  private void askAtOnce() {
    world.await(alice.loadAll());
    world.await(bob.loadAll());
    Send<UIChunk> first = alice.sendText("a");
    world.finish(bob.sendText("b"));
    world.finish(first);
  }

  private static String idOf(View<UIChunk, UIMessage> view, String text) {
    return idAt(view, texts(view).indexOf(text));
  }

  @Test
  void aQuestionSentInMidAnswerGetsWhatHasBeenWritten() {
    world.responder = turn -> world.play(unfinished("so far")).thenHang();
    alice.sendText("one");
    world.pass(500);

    alice.sendText("two");
    world.pass(500);

    assertThat(lastPrompt()).containsExactly("one", "so far", "two");
  }

  @Test
  void turnsThatOverlappedStayInEveryLaterPrompt() {
    askAtOnce();

    world.finish(alice.sendText("c"));
    world.finish(bob.sendText("d"));

    assertThat(lastPrompt()).containsExactly("a", "re: a", "b", "re: b", "c", "re: c", "d");
  }

  @Test
  void aTabThatWasAsleepGetsTheTurnsItMissed() {
    world.finish(alice.sendText("one"));
    View<UIChunk, UIMessage> asleep = tab.client().view();
    tab.holdDeliveries();
    world.finish(alice.sendText("two"));

    Send<UIChunk> send = asleep.sendText("three");
    tab.thaw();
    world.finish(send);

    assertThat(lastPrompt()).containsExactly("one", "re: one", "two", "re: two", "three");
    assertThat(texts(asleep)).startsWith(lastPrompt().toArray(String[]::new));
  }

  @Test
  void aTabThatMissedARegenerateStaysWithItsOwnQuestion() {
    world.responder = turn -> world.play(answer("a" + world.prompts.size()));
    world.finish(alice.sendText("one"));
    View<UIChunk, UIMessage> asleep = tab.client().view();
    tab.holdDeliveries();
    world.finish(alice.regenerate(idAt(alice, 1)));

    Send<UIChunk> send = asleep.sendText("two");
    tab.thaw();
    world.finish(send);

    assertThat(lastPrompt()).containsExactly("one", "a1", "two");
    assertThat(texts(asleep)).containsExactly("one", "a1", "two", "a3");
  }

  @Test
  void aTabThatMissedAForkDoesNotLoseItsQuestion() {
    world.responder =
        turn -> world.play(world.prompts.size() == 1 ? toolCall("c1", false) : answer("ok"));
    world.finish(alice.sendText("where"));
    View<UIChunk, UIMessage> asleep = tab.client().view();
    tab.holdDeliveries();
    world.finish(alice.forkWithToolResult(idAt(alice, 1), "c1", BERN));

    Send<UIChunk> send = asleep.sendText("next");
    tab.thaw();
    world.finish(send);

    assertThat(lastPrompt()).containsExactly("where", "", "ok", "next");
    assertThat(texts(asleep))
        .containsExactly("where", "", "ok", "next", "ok")
        .isEqualTo(texts(alice));
  }

  @Test
  void aVersionChosenBesideTheAncestorsIsTheOneInThePrompt() {
    askAtOnce();
    world.responder = turn -> world.play(answer("again " + world.prompts.size()));
    world.finish(alice.regenerate(idOf(alice, "re: a")));
    world.finish(alice.regenerate(idOf(alice, "re: b")));
    alice.select(idOf(alice, "again 3"), 0);

    world.finish(alice.sendText("c"));
    assertThat(lastPrompt()).containsExactly("a", "re: a", "b", "again 4", "c");

    world.finish(bob.sendText("d"));
    assertThat(lastPrompt()).containsExactly("a", "again 3", "b", "again 4", "c", "again 5", "d");
  }

  @Test
  void aSleepingTabsEditAndRegenerateGetTheVersionsThatItShows() {
    askAtOnce();
    ClientSession<UIChunk, UIMessage> asleep = tab.client();
    View<UIChunk, UIMessage> editing = asleep.createView();
    tab.holdDeliveries();
    world.finish(alice.edit(idOf(alice, "a"), UIMessage.user("a2")));

    asleep.view().regenerate(idOf(asleep.view(), "re: b"));
    world.pass(1_000);
    assertThat(lastPrompt()).containsExactly("a", "re: a", "b");

    editing.edit(idOf(editing, "b"), UIMessage.user("b2"));
    world.pass(1_000);
    assertThat(lastPrompt()).containsExactly("a", "re: a", "b2");
  }

  @Test
  void aViewWithPartOfHistoryDoesNotGoOnShowingAnotherBranch() {
    world.finish(alice.sendText("one"));
    world.await(bob.loadAll());
    world.finish(alice.edit(idAt(alice, 0), UIMessage.user("uno")));
    View<UIChunk, UIMessage> liveOnly = world.client("carol").view();
    world.finish(bob.sendText("two"));
    world.finish(alice.sendText("dos"));
    View<UIChunk, UIMessage> paging = world.client("dan", world.options().pageSize(2)).view();

    world.await(paging.loadOlder(4));
    assertThat(texts(paging)).containsExactly("uno", "re: uno", "dos", "re: dos");

    world.finish(liveOnly.sendText("tres"));
    assertThat(lastPrompt()).containsExactly("uno", "re: uno", "dos", "re: dos", "tres");
    assertThat(texts(liveOnly)).startsWith(lastPrompt().toArray(String[]::new));
  }

  @Test
  void aQuestionAfterARefusedForkStaysOnItsBranch() {
    world.responder =
        turn -> world.play(world.prompts.size() == 1 ? toolCall("c1", false) : answer("ok"));
    String runId = world.finish(alice.sendText("where")).id();
    alice.steer(runId, UIMessage.user("quickly"));
    world.pass(100);
    View<UIChunk, UIMessage> asleep = tab.client().view();
    tab.holdDeliveries();
    world.finish(alice.edit(idAt(alice, 0), UIMessage.user("other")));

    asleep.forkWithToolResult(idAt(asleep, 1), "c1", BERN);
    asleep.sendText("next");
    world.pass(1_000);

    assertThat(lastPrompt()).containsExactly("where", "", "quickly", "next");
  }

  @Test
  void aQuestionBetweenAForkAndItsRunStaysOnItsBranch() {
    world.responder =
        turn -> world.play(world.prompts.size() == 3 ? toolCall("c1", false) : answer("ok"));
    world.finish(alice.sendText("first"));
    View<UIChunk, UIMessage> bob = world.client("bob", world.options()).view();
    world.await(bob.loadAll());
    world.finish(alice.edit(idAt(alice, 0), UIMessage.user("other")));
    bob.select(idAt(bob, 0), 0);
    world.await(world.agent().handle(world.sent(bob.sendText("where"))));
    world.pass(100);

    Invocation fork = world.sent(bob.forkWithToolResult(idAt(bob, 3), "c1", BERN));
    Invocation next = world.sent(bob.sendText("next"));
    world.await(world.agent().handle(fork));
    world.await(world.agent().handle(next));

    assertThat(lastPrompt())
        .startsWith("first", "ok", "where")
        .endsWith("next")
        .doesNotContain("other");
    assertThat(World.texts(alice)).containsExactly("other", "ok");
  }

  @Test
  void aQuestionThatTheJavaScriptSdkForksOffAWaitingCallStillGetsThatCall() {
    world.responder =
        turn -> world.play(world.prompts.size() == 1 ? toolCall("c1", true) : answer("ok"));
    world.finish(alice.sendText("book"));
    world.forge(
        "alice",
        "ai-input",
        Map.of(
            "role",
            "user",
            "codec-message-id",
            "q",
            "event-id",
            "e",
            "parent",
            idAt(alice, 0),
            "fork-of",
            idAt(alice, 1)),
        Map.of("kind", "user-message", "partType", "text"),
        TextNode.valueOf("never mind"));

    world.await(world.agent().handle(new Invocation(CHANNEL, "e")));

    assertThat(lastPrompt()).containsExactly("book", "", "never mind");
  }

  @Test
  void aQuestionWhoseRunFailedBeforeItsFirstOutputStaysOut() {
    world.responder =
        turn -> {
          if (texts(turn.messages()).contains("refused")) {
            throw new IOException("400");
          }
          return world.play(answer("fine"));
        };
    world.finish(alice.sendText("one"));
    assertThat(world.finish(alice.sendText("refused")).status()).isEqualTo(RunStatus.ERROR);

    world.finish(alice.sendText("two"));
    world.finish(bob.sendText("three"));

    assertThat(lastPrompt()).containsExactly("one", "fine", "two", "fine", "three");
  }

  @Test
  void aQuestionThatNoAgentWasToldOfStaysIn() {
    world.ask("unheard");
    world.pass(100);

    world.finish(alice.sendText("hello?"));

    assertThat(lastPrompt()).containsExactly("unheard", "hello?");
  }
}
