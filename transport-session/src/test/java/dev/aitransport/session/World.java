package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.jspecify.annotations.Nullable;

/** A channel, an agent and its clients in virtual time, 10 ms apart. */
final class World {
  static final String CHANNEL = "ai:test";

  final VirtualScheduler time = new VirtualScheduler();
  final MemoryHub hub = MemoryHub.builder().scheduler(time).latency(Duration.ofMillis(10)).build();

  /** Each prompt that the responder was given, as text. */
  final List<List<String>> prompts = new ArrayList<>();

  Responder<UIChunk, UIMessage> responder =
      turn -> play(answer("re: " + lastText(turn.messages())));
  private final List<ClientSession<UIChunk, UIMessage>> clients = new ArrayList<>();
  private @Nullable Agent agent;

  SessionOptions.Builder options() {
    return SessionOptions.builder().scheduler(time);
  }

  Agent startAgent(SessionOptions.Builder options) {
    agent =
        Agent.create(
            hub.client("agent"),
            VercelCodec.create(),
            options.build(),
            turn -> {
              prompts.add(texts(turn.messages()));
              return responder.reply(turn);
            });
    return agent;
  }

  Agent agent() {
    return agent == null ? startAgent(options()) : agent;
  }

  AgentSession<UIChunk, UIMessage> agentSession(String clientId) {
    return AgentSession.open(
        hub.client(clientId).open(CHANNEL), VercelCodec.create(), options().build());
  }

  /** Returns a client whose sends invoke the agent, without waiting for it. */
  ClientSession<UIChunk, UIMessage> client(String clientId) {
    return client(clientId, options().invoker(endpoint()));
  }

  /** Returns an invoker that answers at once, as an endpoint does with 202. */
  Invoker endpoint() {
    return invocation -> {
      agent().handle(invocation);
      return CompletableFuture.completedFuture(null);
    };
  }

  ClientSession<UIChunk, UIMessage> client(String clientId, SessionOptions.Builder options) {
    ClientSession<UIChunk, UIMessage> client =
        ClientSession.open(
            hub.client(clientId).open(CHANNEL), VercelCodec.create(), options.build());
    clients.add(client);
    await(client.attached());
    return client;
  }

  void closeClients() {
    clients.forEach(ClientSession::close);
  }

  /** Returns what a new reader finds in history. */
  View<UIChunk, UIMessage> reload() {
    View<UIChunk, UIMessage> view = client("late", options()).view();
    await(view.loadAll());
    return view;
  }

  /** Sends a question that no agent is told of, and returns its invocation. */
  Invocation ask(String text) {
    return sent(client("alice", options()).view().sendText(text));
  }

  /** Waits until an input is on the channel, and returns its invocation. */
  Invocation sent(Send<UIChunk> send) {
    await(send.sent());
    return send.invocation();
  }

  Source play(List<UIChunk> chunks) {
    return new Source(time, chunks, Duration.ofMillis(20));
  }

  /** Publishes a message as any client can, and returns its serial. */
  String forge(
      String clientId,
      String name,
      Map<String, String> transport,
      Map<String, String> codec,
      JsonNode data) {
    OutgoingMessage message =
        new OutgoingMessage(name, data, Extras.of(Headers.of(transport), Headers.of(codec)));
    try (Channel channel = hub.client(clientId).open(CHANNEL)) {
      return await(channel.publish(List.of(message))).get(0);
    }
  }

  <T> T await(CompletableFuture<T> future) {
    return time.await(future);
  }

  RunInfo finish(Send<UIChunk> send) {
    RunInfo result = await(send.result());
    pass(100);
    return result;
  }

  void pass(long millis) {
    time.advance(Duration.ofMillis(millis));
  }

  List<String> names() {
    return hub.history(CHANNEL).stream().map(WireMessage::name).toList();
  }

  /** Returns the first streamed message, as history has it now. */
  WireMessage firstStream() {
    return hub.history(CHANNEL).stream()
        .filter(message -> WireNames.isStream(message.extras()))
        .findFirst()
        .orElseThrow();
  }

  List<Headers> headersOf(String name) {
    return hub.history(CHANNEL).stream()
        .filter(message -> name.equals(message.name()))
        .map(message -> message.extras().transport())
        .toList();
  }

  static List<String> texts(List<UIMessage> messages) {
    return messages.stream().map(UIMessage::text).toList();
  }

  static List<String> texts(View<?, UIMessage> view) {
    return texts(view.messages());
  }

  static String lastText(List<UIMessage> messages) {
    return messages.get(messages.size() - 1).text();
  }

  static String idAt(View<?, UIMessage> view, int index) {
    return view.snapshot().get(index).id();
  }

  static void assertFails(int code, String advice, ThrowingCallable call) {
    assertThatThrownBy(call)
        .hasMessageContaining(advice)
        .isInstanceOfSatisfying(
            TransportException.class, thrown -> assertThat(thrown.code()).isEqualTo(code));
  }
}
