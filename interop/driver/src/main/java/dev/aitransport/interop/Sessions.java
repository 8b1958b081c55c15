package dev.aitransport.interop;

import static dev.aitransport.interop.Driver.JSON;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.session.AgentSession;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;

/** The Java clients and agents that the tests have opened, on the real ably-java. */
final class Sessions implements AutoCloseable {
  private static final VercelCodec CODEC = VercelCodec.create();

  private final Map<String, Client> clients = new HashMap<>();

  private record Client(AblyChannels connection, ClientSession<UIChunk, UIMessage> session) {
    void close() {
      session.close();
      connection.close();
    }
  }

  /** What a client shows: its messages, and the status of each of their runs. */
  record Shown(List<UIMessage> messages, List<String> runs) {}

  CompletableFuture<?> run(JsonNode command) {
    String name = command.path("client").asText();
    return switch (command.path("op").asText()) {
      case "open" -> open(name, command);
      case "reply" -> reply(command);
      case "close" -> CompletableFuture.runAsync(requireNonNull(clients.remove(name), name)::close);
      default -> act(requireNonNull(clients.get(name), name).session(), command);
    };
  }

  private CompletableFuture<?> open(String name, JsonNode command) {
    AblyChannels connection = connect(command, command.path("clientId").asText());
    SessionOptions options =
        SessionOptions.builder()
            .invoker(Invoker.http(URI.create(command.path("agent").asText())))
            .build();
    ClientSession<UIChunk, UIMessage> session =
        ClientSession.open(connection.open(command.path("channel").asText()), CODEC, options);
    clients.put(name, new Client(connection, session));
    return session.attached().thenCompose(attached -> session.view().loadAll());
  }

  private static CompletableFuture<?> act(
      ClientSession<UIChunk, UIMessage> session, JsonNode command) {
    View<UIChunk, UIMessage> view = session.view();
    String call = command.path("toolCallId").asText();
    String op = command.path("op").asText();
    return switch (op) {
      case "show" -> completedFuture(show(session));
      case "stop" -> session.cancelAll();
      case "send" -> view.send(messageOf(command)).sent();
      case "edit" -> view.edit(target(view, command), messageOf(command)).sent();
      case "regenerate" -> view.regenerate(target(view, command)).sent();
      case "result" -> view.toolResult(target(view, command), call, command.path("output")).sent();
      case "fork" ->
          view.forkWithToolResult(target(view, command), call, command.path("output")).sent();
      case "fail" ->
          view.toolError(target(view, command), call, command.path("errorText").asText()).sent();
      case "approve" -> view.approve(target(view, command), call).sent();
      case "deny" ->
          view.deny(target(view, command), call, command.path("reason").textValue()).sent();
      default -> throw new IllegalArgumentException("Unknown op: " + op);
    };
  }

  private static Shown show(ClientSession<UIChunk, UIMessage> session) {
    List<ViewMessage<UIMessage>> snapshot = session.view().snapshot();
    return new Shown(
        snapshot.stream().map(ViewMessage::message).toList(),
        snapshot.stream()
            .map(ViewMessage::runId)
            .filter(Objects::nonNull)
            .distinct()
            .flatMap(id -> session.run(id).stream())
            .map(run -> run.status().name().toLowerCase(Locale.ROOT))
            .toList());
  }

  /** Answers one invocation with the given chunks, and gives the prompt that it was asked. */
  private static CompletableFuture<?> reply(JsonNode command) {
    Invocation invocation = Invocation.fromJson(command.path("invocation").toString());
    List<UIChunk> chunks = Coding.chunksOf(command);
    AblyChannels connection = connect(command, "agent");
    AgentSession<UIChunk, UIMessage> session =
        AgentSession.open(connection.open(invocation.sessionName()), CODEC);
    List<UIMessage> prompt = new CopyOnWriteArrayList<>();
    return session
        .handle(
            invocation,
            turn -> {
              prompt.addAll(turn.messages());
              return subscriber -> publish(chunks, subscriber);
            })
        .whenCompleteAsync(
            (run, failure) -> {
              session.close();
              connection.close();
            })
        .thenApply(run -> prompt);
  }

  private static void publish(List<UIChunk> chunks, Flow.Subscriber<? super UIChunk> subscriber) {
    try (SubmissionPublisher<UIChunk> publisher =
        new SubmissionPublisher<>(Runnable::run, chunks.size() + 1)) {
      publisher.subscribe(subscriber);
      chunks.forEach(publisher::submit);
    }
  }

  private static AblyChannels connect(JsonNode command, String clientId) {
    return AblyChannels.local(URI.create(command.path("ably").asText()), clientId);
  }

  private static UIMessage messageOf(JsonNode command) {
    return JSON.convertValue(command.get("message"), UIMessage.class);
  }

  private static String target(View<UIChunk, UIMessage> view, JsonNode command) {
    return view.snapshot().get(command.path("index").asInt()).id();
  }

  @Override
  public void close() {
    clients.values().forEach(Client::close);
  }
}
