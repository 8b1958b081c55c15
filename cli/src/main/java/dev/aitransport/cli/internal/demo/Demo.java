package dev.aitransport.cli.internal.demo;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.Style;
import dev.aitransport.cli.internal.agent.AgentCommand;
import dev.aitransport.cli.internal.agent.AgentEndpoint;
import dev.aitransport.cli.internal.agent.Framework;
import dev.aitransport.cli.internal.agent.ModelEndpoint;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.Agent;
import dev.aitransport.session.RunStatus;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The demo's scenes, in order. */
final class Demo<M> implements AutoCloseable {
  private static final List<RunStatus> ENDINGS = List.of(RunStatus.COMPLETE, RunStatus.CANCELLED);

  private final Narrator narrator;
  private final Framework<?, M> framework;
  private final LocalAblyServer server;

  private final ModelRelay relay;
  private final URI agent;
  private final List<Reader<M>> readers = new ArrayList<>();

  /** Each question, and each answer as the model sent it. */
  private final List<String> sent = new ArrayList<>();

  private Demo(
      Narrator narrator,
      Framework<?, M> framework,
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
      Narrator narrator, Framework<O, M> framework, ModelEndpoint model, boolean corrupt)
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
                channels, framework.codec(), framework.responder(relay.endpoint(), false));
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
    readers.forEach(Reader::close);
  }

  private void play() throws InterruptedException {
    narrator.scene("Alice asks, and reads the answer as it is written");
    Reader<M> alice = join("Alice");
    Reader<M> bob;
    try (Playback answer = ask(alice, Dialogue.FIRST_QUESTION)) {
      answer.playSentence(alice, Style.PLAIN);
      bob = joinInMidAnswer(answer);
      refuseAppends(alice, answer);
      answer.playToEnd(bob);
      awaitEnd(answer);
    }
    try (Playback story = askAgain(alice)) {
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

  private Reader<M> joinInMidAnswer(Playback answer) throws InterruptedException {
    narrator.scene("Bob joins in mid-answer, catches up, and reads on live");
    Reader<M> bob = join("Bob");
    answer.catchUpAndPlaySentence(bob);
    return bob;
  }

  private void refuseAppends(Reader<M> watcher, Playback answer) throws InterruptedException {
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

  private Playback askAgain(Reader<M> asker) throws InterruptedException {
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
    List<Reading> readings = readers.stream().map(Reader::reading).toList();
    for (Reading reading : readings) {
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

  private Reader<M> join(String name) {
    Reader<M> reader = new Reader<>(name, framework, server.uri(), agent);
    readers.add(reader);
    reader.loadHistory();
    return reader;
  }

  private Playback ask(Reader<M> asker, String question) throws InterruptedException {
    narrator.quote(asker.name() + " asks", Style.BOLD, question);
    sent.add(question);
    String runId = asker.ask(question);
    return new Playback(narrator, runId, relay.nextAnswer());
  }

  private void awaitEnd(Playback answer) throws InterruptedException {
    for (Reader<M> reader : readers) {
      reader.await("the end of the answer", () -> reader.sawEndOf(answer.runId()));
    }
    sent.add(answer.sent());
  }
}
