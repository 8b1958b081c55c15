package dev.aitransport.session;

import static dev.aitransport.session.Replies.BERN;
import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.toolCall;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Which replies of other client ids reach a prompt, and what the log says of them. */
class OtherWritersTest {
  private static final String SETTING = "ai-transport.session.agent-client-ids";

  private final World world = new World();
  private final View<UIChunk, UIMessage> alice = world.client("alice").view();

  private SessionOptions.Builder safe() {
    return world.options().keepAskersReplies(false);
  }

  private void begin(SessionOptions.Builder options) {
    world.startAgent(options);
    world.finish(alice.sendText("one"));
  }

  private RunInfo speak(@Nullable String clientId, List<UIChunk> reply) {
    AgentSession<UIChunk, UIMessage> writer =
        AgentSession.open(
            world.hub.client(clientId).open(CHANNEL),
            VercelCodec.create(),
            world.options().build());
    String last = idAt(alice, alice.messages().size() - 1);
    RunInfo run =
        world.await(
            writer
                .startAfter(last)
                .thenCompose(open -> open.sendOutputs(reply).thenCompose(open::end)));
    world.await(writer.shutdown());
    world.pass(100);
    return run;
  }

  private List<String> nextPrompt() {
    world.finish(alice.sendText("next"));
    return world.prompts.get(world.prompts.size() - 1);
  }

  private static List<String> warningsOf(Runnable action) {
    return SessionLog.logOf(action)
        .getOrDefault(Level.WARNING, "")
        .lines()
        .filter(line -> line.contains("A reply from"))
        .toList();
  }

  @Test
  void anAskersReplyIsLeftOutAndAnOperatorsIsKept() {
    begin(safe());
    speak("alice", answer("FORGED"));
    speak("operator", answer("handed off"));

    assertThat(nextPrompt()).containsExactly("one", "re: one", "handed off", "next");
  }

  @Test
  void aReplyIsLeftOutOnceItsWriterAsksOnAnyBranch() {
    begin(safe());
    speak("bob", answer("FORGED"));
    View<UIChunk, UIMessage> bob = world.client("bob").view();
    world.await(bob.loadAll());
    world.finish(bob.edit(idAt(bob, 0), UIMessage.user("mine")));

    assertThat(nextPrompt()).containsExactly("one", "re: one", "next");
  }

  @Test
  void anAskerCannotAddToAnOperatorsReply() {
    begin(safe());
    String runId = speak("operator", answer("handed off")).id();
    List<OutgoingMessage> copies = new ArrayList<>();
    for (WireMessage output : world.hub.history(CHANNEL)) {
      if ("ai-output".equals(output.name()) && "handed off".equals(output.text())) {
        assertThat(output.extras().transport().get("run-id")).isEqualTo(runId);
        copies.add(new OutgoingMessage(output.name(), output.data(), output.extras()));
      }
    }
    Channel own = world.hub.client("alice").open(CHANNEL);
    world.await(own.publish(copies));
    world.pass(100);
    assertThat(texts(alice)).as("what readers show").contains("handed offhanded off");

    assertThat(nextPrompt()).containsExactly("one", "re: one", "handed off", "next");
  }

  @Test
  void aForkDoesNotCarryAnAskersReplyIntoAPrompt() {
    begin(safe());
    List<UIChunk> reply = new ArrayList<>(toolCall("c1", false));
    reply.addAll(2, answer("FORGED").subList(2, 5));
    speak("alice", reply);
    View<UIChunk, UIMessage> quiet = world.client("alice", world.options()).view();
    world.await(quiet.loadAll());
    world.await(quiet.forkWithToolResult(idAt(quiet, 2), "c1", BERN).sent());
    world.pass(100);
    assertThat(texts(alice)).contains("FORGED");

    assertThat(nextPrompt()).containsExactly("one", "re: one", "next");
  }

  @Test
  void theAgentsOwnIdAndListedIdsMayAlsoAsk() {
    begin(safe().agentClientIds("alice"));
    speak("alice", answer("listed"));
    View<UIChunk, UIMessage> asAgent = world.client("agent").view();
    world.await(asAgent.loadAll());
    world.finish(asAgent.sendText("two"));

    assertThat(nextPrompt()).containsExactly("one", "re: one", "listed", "two", "re: two", "next");
  }

  @Test
  void aReplyWithoutAClientIdIsKept() {
    begin(safe());
    speak(null, answer("old"));

    assertThat(nextPrompt()).containsExactly("one", "re: one", "old", "next");
  }

  @Test
  void aListKeepsRepliesWithoutAClientIdOnlyIfTold() {
    SessionOptions listed = world.options().agentClientIds("agent").build();
    begin(listed.toBuilder());
    speak(null, answer("old"));
    speak("operator", answer("unlisted"));
    assertThat(nextPrompt()).containsExactly("one", "re: one", "next");

    world.startAgent(listed.toBuilder().keepUnidentifiedReplies(true));

    assertThat(nextPrompt()).contains("old").doesNotContain("unlisted");
  }

  @Test
  void theLogNamesTheSettingWhenAnAskersReplyIsLeftOut() {
    begin(safe());
    speak("alice", answer("FORGED"));

    assertThat(warningsOf(() -> assertThat(nextPrompt()).isSubsetOf(nextPrompt())))
        .singleElement()
        .asString()
        .contains("\"alice\"", CHANNEL, "left out", "agentClientIds", SETTING)
        .doesNotContain("FORGED");
  }

  @Test
  void theLogNamesTheSettingWhenAnUnlistedReplyIsLeftOut() {
    begin(world.options().agentClientIds("agent"));

    assertThat(warningsOf(() -> speak("oper\nator", answer("unlisted"))))
        .singleElement()
        .asString()
        .contains("\"oper?ator\"", "not listed", SETTING);
  }

  @Test
  void byDefaultAnyonesReplyEntersAPromptWithOneWarning() {
    assertThat(warningsOf(() -> begin(world.options()))).isEmpty();
    speak("alice", answer("FORGED"));

    List<String> warnings =
        warningsOf(
            () -> {
              assertThat(nextPrompt()).contains("FORGED");
              world.pass(60_000);
              assertThat(nextPrompt()).as("in a new session").contains("FORGED");
            });

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("\"alice\"", "entered a prompt", "agentClientIds");
  }

  @Test
  void anOperatorWhoAnswersCallsOrRegeneratesIsNoAsker() {
    begin(safe());
    speak("operator", answer("handed off"));
    Responder<UIChunk, UIMessage> plain = world.responder;
    View<UIChunk, UIMessage> operator = world.client("operator").view();
    world.await(operator.loadAll());
    world.responder = turn -> world.play(toolCall("c1", true));
    world.finish(alice.sendText("book"));
    world.responder = turn -> world.play(toolCall("c2", false));
    world.finish(operator.deny(idAt(operator, 4), "c1", "No"));
    world.responder = plain;
    world.finish(
        operator.forkWithToolResult(idAt(operator, operator.messages().size() - 1), "c2", BERN));
    world.finish(operator.regenerate(idAt(operator, 4)));

    assertThat(nextPrompt()).contains("handed off");
  }

  @Test
  void whoeverSteersIsAnAsker() {
    begin(safe());
    speak("bob", answer("FORGED"));
    View<UIChunk, UIMessage> bob = world.client("bob").view();
    world.await(bob.loadAll());
    world.responder = turn -> world.play(answer(Replies.words(20)));
    Send<UIChunk> running = alice.sendText("two");
    String runId = world.await(running.runId());
    world.pass(50);
    bob.steer(runId, UIMessage.user("be brief"));
    world.finish(running);

    assertThat(nextPrompt()).contains("be brief").doesNotContain("FORGED");
  }

  /** Bob's question ends up too old for the agent's memory. */
  private void outgrowMemoryAfterBobAsks(SessionOptions.Builder options) {
    world.responder = turn -> world.play(answer("ok"));
    world.startAgent(options.maxConversationBytes(150_000).pageSize(5));
    world.finish(world.client("bob").view().sendText("bob asks"));
    for (int i = 0; i < 8; i++) {
      world.finish(alice.sendText("x".repeat(4_000)));
    }
    speak("bob", answer("FORGED"));
    speak("operator", answer("handed off"));
  }

  @Test
  void anAskerStaysOneWhenTheirQuestionNoLongerFitsInMemory() {
    outgrowMemoryAfterBobAsks(safe());

    assertThat(nextPrompt()).contains("handed off").doesNotContain("bob asks", "FORGED");
  }

  @Test
  void soTheyDoWhenOnlyTheStoreHasIt() {
    MapStore store = new MapStore();
    world.startAgent(safe().store(store));
    world.finish(world.client("carol").view().sendText("carol asks"));
    world.hub.dropMessages(CHANNEL);
    outgrowMemoryAfterBobAsks(safe().store(store));
    speak("carol", answer("FORGED too"));

    assertThat(nextPrompt()).contains("handed off").doesNotContain("FORGED too");
  }

  @Test
  void repliesInDoubtStayOutIfOlderQuestionsCannotBeRead() {
    MapStore store = new MapStore();
    outgrowMemoryAfterBobAsks(safe().store(store));
    store.down = true;

    assertThat(warningsOf(() -> assertThat(nextPrompt()).doesNotContain("handed off", "FORGED")))
        .anyMatch(line -> line.contains("\"operator\"") && line.contains("could not read"));
  }

  @Test
  void theLogNamesEachPublisherThatIsLeftOut() {
    begin(world.options().agentClientIds("agent"));

    List<String> warnings =
        warningsOf(() -> List.of("bob", "eve", "bob").forEach(id -> speak(id, answer("unlisted"))));

    assertThat(warnings)
        .satisfiesExactly(
            line -> assertThat(line).contains("\"bob\""),
            line -> assertThat(line).contains("\"eve\""));
  }

  @Test
  void theLogNamesAnUnlistedClientThatAdoptsARun() {
    world.responder = turn -> world.play(toolCall("c1", true));
    world.startAgent(safe());
    String runId = world.finish(alice.sendText("book")).id();
    AgentSession<UIChunk, UIMessage> operator =
        AgentSession.open(
            world.hub.client("operator").open(CHANNEL),
            VercelCodec.create(),
            world.options().agentClientIds("agent").build());
    world.await(
        operator
            .adopt(runId)
            .thenCompose(run -> run.sendOutputs(answer("taken")).thenCompose(run::end)));
    world.pass(100);

    assertThat(warningsOf(() -> assertThat(nextPrompt()).doesNotContain("taken")))
        .singleElement()
        .asString()
        .contains("\"operator\"", "left out", SETTING);
  }
}
