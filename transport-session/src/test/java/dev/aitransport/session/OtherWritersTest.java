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
}
