package dev.aitransport.cli.internal.demo;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.Style;
import dev.aitransport.cli.internal.agent.AgentCommand;
import dev.aitransport.cli.internal.agent.AgentEndpoint;
import dev.aitransport.cli.internal.agent.AgentFramework;
import dev.aitransport.cli.internal.agent.ModelEndpoint;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.Agent;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The demo's scenes, in order. */
final class Demo<M> implements AutoCloseable {
  private static final List<RunStatus> ENDINGS = List.of(RunStatus.COMPLETE, RunStatus.CANCELLED);

  private final Narrator narrator;
  private final AgentFramework<?, M> framework;
  private final LocalAblyServer server;

  private final ModelRelay relay;
  private final URI agent;
  private final List<DemoParticipant<M>> readers = new ArrayList<>();

  /** Each question, and each answer as the model sent it. */
  private final List<String> sent = new ArrayList<>();

  private Demo(
      Narrator narrator,
      AgentFramework<?, M> framework,
      LocalAblyServer server,
      ModelRelay relay,
      URI agent) {
    this.narrator = narrator;
    this.framework = framework;
    this.server = server;

    this.relay = relay;
    this.agent = agent;
  }

  /** Throws a {@link CommandFailure} unless every check passes. */
  static <O, M> void run(
      Narrator narrator, AgentFramework<O, M> framework, ModelEndpoint model, boolean corrupt)
      throws InterruptedException {
    narrator.title("AI Transport for Java: one conversation, three readers");
    narrator.fact("model", model.toString());
    narrator.fact("agent", framework.title() + ", through its own OpenAI client");
    narrator.fact("server", "a local stand-in for Ably, reached through ably-java");
    try (LocalAblyServer server = LocalAblyServer.start();
        ModelRelay relay = new ModelRelay(model, corrupt);
        AblyChannels channels = AblyChannels.local(server.uri(), AgentCommand.CLIENT_ID);
        Agent agent =
            Agent.create(
                channels,
                framework.codec(),
                SessionOptions.builder().agentClientIds(AgentCommand.CLIENT_ID).build(),
                framework.responder(relay.endpoint(), false));
        AgentEndpoint endpoint = new AgentEndpoint(0, agent, Optional.empty());
        Demo<M> demo = new Demo<>(narrator, framework, server, relay, endpoint.chat())) {
      demo.play();
    }
    if (narrator.failures() > 0) {
      throw CommandFailure.failed("the demo failed " + narrator.failures() + " of its checks");
    }
    narrator.conclude("All three readers agree with the model.");
  }

  @Override
  public void close() {
    readers.forEach(DemoParticipant::close);
  }

  private void play() throws InterruptedException {
    narrator.scene("Alice asks, and reads the answer as it is written");
    DemoParticipant<M> alice = join("Alice");
    DemoParticipant<M> bob;
    try (PacedAnswer answer = ask(alice, Dialogue.FIRST_QUESTION)) {
      answer.playSentence(alice, Style.PLAIN);
      bob = joinInMidAnswer(answer);
      refuseAppends(alice, answer);
      answer.playToEnd(bob);
      awaitEnd(answer);
    }
    try (PacedAnswer story = askAgain(alice)) {
      story.playSentence(bob, Style.PLAIN);
      bob.stop(story.runId());
      awaitEnd(story);
      boolean stopped = alice.reading().runs().contains(RunStatus.CANCELLED);
      narrator.check(
          stopped,
          stopped
              ? "Bob stopped the answer, and Alice saw it stop"
              : "The answer ended before Bob could stop it");
    }
    loadFromHistory();
    compare();
  }

  private DemoParticipant<M> joinInMidAnswer(PacedAnswer answer) throws InterruptedException {
    narrator.scene("Bob joins in mid-answer, catches up, and reads on live");
    DemoParticipant<M> bob = join("Bob");
    answer.catchUpAndPlaySentence(bob);
    return bob;
  }

  private void refuseAppends(DemoParticipant<M> watcher, PacedAnswer answer)
      throws InterruptedException {
    narrator.scene("The server refuses appends for a while, and the agent repairs the text");
    server.setFaults(Faults.none().with(Fault.REFUSE_APPEND));
    answer.playSentence(watcher, Style.YELLOW);
    server.setFaults(Faults.none());
    long refused = server.stats().refusedAppends();
    long updates = server.stats().updates();
    narrator.check(
        refused > 0 && updates > 0,
        refused > 0
            ? "Appends refused: %d. Recovery updates with the whole text: %d"
                .formatted(refused, updates)
            : "The answer ended before any append could be refused");
  }

  private PacedAnswer askAgain(DemoParticipant<M> asker) throws InterruptedException {
    narrator.scene("Alice asks again, and Bob stops the answer from his device");
    return ask(asker, Dialogue.SECOND_QUESTION);
  }

  private void loadFromHistory() {
    narrator.scene("Carol arrives afterwards, and loads it all from history");
    List<String> texts = join("Carol").reading().texts();
    for (int i = 0; i < texts.size(); i++) {
      narrator.quote(i == 0 ? "Carol sees" : "", i % 2 == 0 ? Style.BOLD : Style.DIM, texts.get(i));
    }
  }

  private void compare() {
    narrator.scene("Each reader is compared with what the model sent, and with the others");
    List<ReaderResult> readings = readers.stream().map(DemoParticipant::reading).toList();
    for (ReaderResult reading : readings) {
      int characters = reading.texts().stream().mapToInt(String::length).sum();
      report(
          reading.differenceFrom(sent, ENDINGS),
          "%-5s has %d messages and %d characters, exactly as sent"
              .formatted(reading.reader(), reading.texts().size(), characters));
    }
    report(
        readings.stream()
            .flatMap(reading -> reading.differenceFrom(readings.get(0)).stream())
            .findFirst(),
        "Their " + framework.title() + " messages are identical, metadata included");
  }

  private void report(Optional<String> difference, String otherwise) {
    narrator.check(difference.isEmpty(), difference.orElse(otherwise));
  }

  private DemoParticipant<M> join(String name) {
    DemoParticipant<M> reader = new DemoParticipant<>(name, framework, server.uri(), agent);
    readers.add(reader);
    reader.loadHistory();
    return reader;
  }

  private PacedAnswer ask(DemoParticipant<M> asker, String question) throws InterruptedException {
    narrator.quote(asker.name() + " asks", Style.BOLD, question);
    sent.add(question);
    String runId = asker.ask(question);
    return new PacedAnswer(narrator, runId, relay.nextAnswer());
  }

  private void awaitEnd(PacedAnswer answer) throws InterruptedException {
    for (DemoParticipant<M> reader : readers) {
      reader.await("the end of the answer", () -> reader.sawEndOf(answer.runId()));
    }
    sent.add(answer.sent());
  }
}
