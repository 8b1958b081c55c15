package dev.aitransport.ably;

import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.ably.internal.LocalClients;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Responder;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import io.ably.lib.debug.DebugOptions;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ConnectionEvent;
import io.ably.lib.types.AblyException;
import io.ably.lib.util.Log;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** An agent and its readers, each on ably-java, around one local server. */
final class Deployment implements AutoCloseable {
  static final String CHANNEL = "ai:test";
  static final String KEY = "app.name:hush";

  final LocalAblyServer server;
  final AtomicInteger modelCalls = new AtomicInteger();
  private final Binding binding;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final AblyChannels users;
  private Agent agent;

  Deployment(Binding binding, LocalAblyServer.Builder settings) {
    this.binding = binding;
    server = closing(settings.start());
    users = closing(connect("user").build());
  }

  /** Returns settings that the server accepts, with a timeout that a test can wait out. */
  AblyChannels.Builder connect(String clientId) {
    return binding
        .builder()
        .local(server.uri())
        .key(KEY)
        .clientId(clientId)
        .timeout(Duration.ofSeconds(8));
  }

  /** Returns an application's own client. */
  AblyRealtime ownClient(String clientId, Consumer<DebugOptions> settings) throws AblyException {
    DebugOptions options = binding.options();
    options.key = KEY;
    options.clientId = clientId;
    options.logLevel = Log.NONE;
    LocalClients.confine(options, server.uri());
    settings.accept(options);
    AblyRealtime client = new AblyRealtime(options);
    // A reconnect that ably-java has queued can follow the close, and would then go on for ever.
    AutoCloseable forGood =
        () -> {
          client.connection.on(ConnectionEvent.connecting, change -> client.connection.close());
          client.close();
        };
    closing(forGood);
    return client;
  }

  /** Returns the text of each stream as the server holds it. */
  List<String> storedStreams() {
    return server.history(CHANNEL).stream()
        .filter(message -> WireNames.isStream(message.extras()))
        .map(WireMessage::text)
        .toList();
  }

  Agent startAgent(Responder<UIChunk, UIMessage> model) {
    return startAgent(connect("agent"), model);
  }

  Agent startAgent(AblyChannels.Builder settings, Responder<UIChunk, UIMessage> model) {
    agent =
        closing(
            Agent.create(
                closing(settings.build()),
                VercelCodec.create(),
                turn -> {
                  modelCalls.incrementAndGet();
                  return model.reply(turn);
                }));
    return agent;
  }

  ClientSession<UIChunk, UIMessage> join() {
    return join(CHANNEL);
  }

  ClientSession<UIChunk, UIMessage> join(String channel) {
    SessionOptions options =
        SessionOptions.builder()
            .inputTimeout(Waits.PATIENCE)
            .invoker(invocation -> CompletableFuture.completedFuture(agent.handle(invocation)))
            .build();
    return closing(ClientSession.open(users.open(channel), VercelCodec.create(), options));
  }

  /** Checks that a live reader, and a new one with its own connection, have one whole answer. */
  void assertAnswered(ClientSession<UIChunk, UIMessage> live, String text) {
    eventually(
        () -> {
          assertThat(live.runs()).extracting(RunInfo::status).containsExactly(RunStatus.COMPLETE);
          assertThat(answer(live)).isEqualTo(text);
        });
    assertThat(fromHistory()).isEqualTo(live.view().messages());
    assertThat(modelCalls).hasValue(1);
  }

  List<UIMessage> fromHistory() {
    try (AblyChannels channels = connect("later").build();
        ClientSession<UIChunk, UIMessage> later =
            ClientSession.open(channels.open(CHANNEL), VercelCodec.create())) {
      get(later.view().loadAll());
      return later.view().messages();
    }
  }

  static String answer(ClientSession<UIChunk, UIMessage> reader) {
    List<UIMessage> messages = reader.view().messages();
    return messages.size() < 2 ? "" : messages.get(1).text();
  }

  <T extends AutoCloseable> T closing(T resource) {
    opened.push(resource);
    return resource;
  }

  @Override
  public void close() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
