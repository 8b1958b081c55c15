package dev.aitransport.cli.internal.demo;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.agent.AgentCommand;
import dev.aitransport.cli.internal.agent.AgentFramework;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.SessionOptions;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** One person in the demo, with a connection and a session of their own. */
final class DemoParticipant<M> implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  private final String name;
  private final AgentFramework<?, M> framework;
  private final AblyChannels channels;
  private final ClientSession<?, M> session;
  private final Semaphore changes = new Semaphore(0);

  DemoParticipant(String name, AgentFramework<?, M> framework, URI server, URI agent) {
    this.name = name;
    this.framework = framework;
    channels = AblyChannels.local(server, name.toLowerCase(Locale.ROOT));
    SessionOptions options =
        SessionOptions.builder()
            .agentClientIds(AgentCommand.CLIENT_ID)
            .invoker(Invoker.http(agent))
            .build();
    session = ClientSession.open(channels.open("ai:demo"), framework.codec(), options);
    session.view().onChange(snapshot -> changes.release());
    session.onRun(run -> changes.release());
  }

  String name() {
    return name;
  }

  void loadHistory() {
    session.view().loadAll().join();
  }

  /** Returns the id of the run that answers. */
  String ask(String question) {
    return session.view().sendText(question).runId().join();
  }

  void stop(String runId) {
    session.cancel(runId).join();
  }

  /** Returns as much of a run's text as this reader has. */
  String textOf(String runId) {
    return session.view().snapshot().stream()
        .filter(shown -> runId.equals(shown.runId()))
        .map(shown -> framework.textOf(shown.message()))
        .collect(Collectors.joining());
  }

  boolean sawEndOf(String runId) {
    return session.run(runId).filter(run -> run.status().isEnded()).isPresent();
  }

  /** Tests the condition again after each change of this reader's conversation. */
  void await(String what, BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      if (!changes.tryAcquire(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        throw CommandFailure.failed(name + " waited in vain for " + what);
      }
    }
  }

  ReaderResult reading() {
    List<M> messages = session.view().messages();
    return new ReaderResult(
        name,
        messages.stream().map(framework::textOf).toList(),
        messages.stream().map(framework.codec()::toJson).toList(),
        session.runs().stream().map(RunInfo::status).toList());
  }

  @Override
  public void close() {
    session.close();
    channels.close();
  }
}
