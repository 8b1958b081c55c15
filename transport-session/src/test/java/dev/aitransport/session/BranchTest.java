package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BranchTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final View<UIChunk, UIMessage> view = alice.view();

  @BeforeEach
  void haveTwoTurns() {
    world.responder = turn -> world.play(answer("a" + world.prompts.size()));
    world.finish(view.sendText("q1"));
    world.finish(view.sendText("q2"));
  }

  @Test
  void anEditBranchesAndOtherViewsStayWhereTheyWere() {
    View<UIChunk, UIMessage> bob = world.reload();
    View<UIChunk, UIMessage> sameSession = alice.createView();

    world.finish(view.edit(idAt(view, 0), UIMessage.user("q1'")));

    assertThat(world.prompts.get(2)).containsExactly("q1'");
    assertThat(texts(view)).containsExactly("q1'", "a3").isEqualTo(texts(world.reload()));
    assertThat(texts(bob)).containsExactly("q1", "a1", "q2", "a2").isEqualTo(texts(sameSession));
    assertThat(bob.snapshot().get(0))
        .extracting(ViewMessage::branch, ViewMessage::branchCount)
        .containsExactly(0, 2);
    bob.select(idAt(bob, 0), 1);
    assertThat(bob.snapshot()).isEqualTo(view.snapshot());
  }

  @Test
  void anEditOfAnEditJoinsTheSameAlternatives() {
    world.finish(view.edit(idAt(view, 2), UIMessage.user("q2'")));
    world.finish(view.edit(idAt(view, 2), UIMessage.user("q2''")));

    assertThat(texts(view)).containsExactly("q1", "a1", "q2''", "a4");
    assertThat(view.snapshot().get(2).branchCount()).isEqualTo(3);
  }

  @Test
  void aRegenerationReplacesTheAnswerAndWhatFollowed() {
    world.finish(view.regenerate(idAt(view, 1)));

    assertThat(world.prompts.get(2)).containsExactly("q1");
    assertThat(texts(view)).containsExactly("q1", "a3");
    view.select(idAt(view, 1), 0);
    assertThat(texts(view)).containsExactly("q1", "a1", "q2", "a2");
    world.finish(view.regenerate(idAt(view, 1)));
    assertThat(texts(view)).containsExactly("q1", "a4");
  }

  @Test
  void regeneratingARunsSecondMessageCutsTheRunThere() {
    Run<UIChunk, UIMessage> run =
        world.await(world.agentSession("agent").start(world.ask("q3"))).orElseThrow();
    run.sendOutputs(answer("first"));
    run.sendOutputs(answer("second"));
    world.await(run.end());
    world.finish(view.sendText("q4"));

    world.finish(view.regenerate(idAt(view, 6)));

    assertThat(world.prompts.get(3)).endsWith("q3", "first");
    assertThat(texts(view)).endsWith("q3", "first", "a4");
    world.finish(view.sendText("q5"));
    assertThat(world.prompts.get(4)).endsWith("q3", "first", "a4", "q5");
    view.select(idAt(view, 6), 0);
    assertThat(texts(view)).endsWith("first", "second", "q4", "a3");
    assertThat(view.snapshot().get(6))
        .extracting(ViewMessage::branch, ViewMessage::branchCount)
        .containsExactly(0, 2);
  }

  @Test
  void unlinkedQuestionsWithOneParentAllShow() {
    View<UIChunk, UIMessage> bob = world.client("bob").view();
    world.await(bob.loadAll());

    Send<UIChunk> first = view.sendText("from alice");
    world.finish(bob.sendText("from bob"));
    world.finish(first);

    assertThat(texts(view)).contains("from alice", "from bob", "a3", "a4");
    assertThat(world.prompts.get(2)).containsExactly("q1", "a1", "q2", "a2", "from alice");
    assertThat(world.prompts.get(3))
        .containsExactly("q1", "a1", "q2", "a2", "from alice", "from bob");
    assertThat(bob.snapshot()).isEqualTo(view.snapshot());
  }

  @Test
  void misuseIsNamed() {
    assertFails(40003, "no message", () -> view.regenerate("unknown"));
    assertFails(40003, "Only an answer", () -> view.regenerate(idAt(view, 0)));
    assertFails(
        40003, "Only a user's message", () -> view.edit(idAt(view, 1), UIMessage.user("x")));
    assertFails(40003, "Branch 1", () -> view.select(idAt(view, 1), 1));
    assertFails(40003, "not in a run that waits", () -> view.approve(idAt(view, 1), "c"));
  }

  @Test
  void aDeletedQuestionGoesForEveryReader() {
    world.hub.delete(CHANNEL, world.hub.history(CHANNEL).get(0).serial());
    world.pass(100);

    assertThat(texts(view)).containsExactly("a1", "q2", "a2");
    assertThat(world.reload().snapshot()).isEqualTo(view.snapshot());
  }
}
