package dev.aitransport.langchain4j;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Responder;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * A conversation through real sessions. Every invocation goes to an agent built for it alone, as if
 * in another process, so nothing but the channel carries state.
 */
final class Chat implements AutoCloseable {
  static final String CHANNEL = "ai:test";
  static final LangChain4jCodec CODEC = LangChain4jCodec.create();
  private static final int PATIENCE_SECONDS = 60;

  final ScriptedModel model = ScriptedModel.start();
  final MemoryHub hub = MemoryHub.create();
  final Travel tools = new Travel();
  final SessionOptions.Builder agentOptions =
      SessionOptions.builder().appendInterval(Duration.ZERO);
  final ClientSession<ChatModelStreamingEvent, ChatMessage> client;
  final View<ChatModelStreamingEvent, ChatMessage> view;

  volatile UnaryOperator<Runnable> context = UnaryOperator.identity();

  private final List<Agent> agents = new CopyOnWriteArrayList<>();
  private volatile Responder<ChatModelStreamingEvent, ChatMessage> responder;

  Chat() {
    client = open("alice", CODEC);
    view = client.view();
  }

  <O, M> ClientSession<O, M> open(String clientId, Codec<?, O, ?, M> codec) {
    return ClientSession.open(
        hub.client(clientId).open(CHANNEL),
        codec,
        SessionOptions.builder().invoker(this::invoke).build());
  }

  CompletableFuture<?> invoke(Invocation invocation) {
    Agent agent = Agent.create(hub.client("agent"), CODEC, agentOptions.build(), responder);
    agents.add(agent);
    var unused = agent.handleIn(invocation, context);
    return CompletableFuture.completedFuture(null);
  }

  void answerWith(Responder<ChatModelStreamingEvent, ChatMessage> next) {
    responder = next;
  }

  void use(LangChain4jAgent agent) {
    answerWith(turn -> agent.reply(turn.messages()));
  }

  void use(AgentKind kind, Client client) {
    use(kind.agent(client.model(model), tools, options -> {}));
  }

  void useWithoutTools(Provider provider) {
    answerWith(
        turn -> LangChain4jAgent.builder(provider.model(model)).build().reply(turn.messages()));
  }

  void use(Provider provider) {
    use(provider, builder -> builder);
  }

  void use(Provider provider, UnaryOperator<LangChain4jAgent.Builder> options) {
    answerWith(
        turn ->
            options
                .apply(
                    LangChain4jAgent.builder(provider.model(model))
                        .tools(tools)
                        .requireApproval("book")
                        .clientTools(Travel.LOCATION))
                .build()
                .reply(turn.messages(), turn.clientId().orElseThrow()));
  }

  Send<ChatModelStreamingEvent> send(Script... scripts) {
    model.enqueue(scripts);
    return view.sendText("Hi");
  }

  RunStatus ask(Script... scripts) {
    return status(send(scripts));
  }

  RunStatus ask(UserMessage question, Script... scripts) {
    model.enqueue(scripts);
    return status(view.send(question));
  }

  /** Returns the latest request as it was sent. */
  String lastBody() {
    List<Exchange> exchanges = model.exchanges();
    return exchanges.get(exchanges.size() - 1).request().body().toString();
  }

  static RunStatus status(Send<?> send) {
    return await(send.result()).status();
  }

  static <T> T await(CompletableFuture<T> future) {
    return future.copy().orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
  }

  /** Waits until the live view has this line. */
  void awaitLine(String line) {
    CompletableFuture<Void> shown = new CompletableFuture<>();
    Runnable check =
        () -> {
          if (lines(view.messages()).contains(line)) {
            shown.complete(null);
          }
        };
    try (Registration watching = view.onChange(snapshot -> check.run())) {
      check.run();
      await(shown);
    }
  }

  <M> List<M> history(Codec<?, ?, ?, M> codec) {
    try (ClientSession<?, M> later = open("later", codec)) {
      await(later.view().loadAll());
      return later.view().messages();
    }
  }

  /** Returns the conversation, having checked that live and history readers agree on it. */
  List<ChatMessage> messages() {
    List<ChatMessage> live = view.messages();
    assertThat(history(CODEC)).isEqualTo(live);
    return live;
  }

  List<String> lines() {
    return lines(messages());
  }

  AiMessage lastAnswer() {
    return messages().stream()
        .filter(AiMessage.class::isInstance)
        .map(AiMessage.class::cast)
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }

  /** Returns the parts of the last message, as a front end on the Vercel wire has them. */
  List<UIPart> wireParts() {
    List<UIMessage> messages = history(VercelCodec.create());
    return messages.get(messages.size() - 1).parts().stream()
        .filter(part -> !(part instanceof UIPart.StepStart))
        .toList();
  }

  String channelText() {
    return hub.history(CHANNEL).stream().map(WireMessage::toJson).toList().toString();
  }

  /** Returns the id of the message that holds a call. */
  String holderOf(String callId) {
    return view.snapshot().stream()
        .filter(
            shown ->
                shown.message() instanceof AiMessage ai
                    && ai.toolExecutionRequests().stream()
                        .anyMatch(call -> call.id().equals(callId)))
        .findFirst()
        .orElseThrow()
        .id();
  }

  /** Returns the latest prompt, having checked that the endpoint has refused none. */
  List<String> lastPrompt() {
    List<Exchange> exchanges = model.exchanges();
    assertThat(exchanges).allSatisfy(exchange -> assertThat(exchange.refusal()).isEmpty());
    return exchanges.get(exchanges.size() - 1).request().summary();
  }

  static List<String> lines(List<ChatMessage> messages) {
    return messages.stream().map(Chat::line).toList();
  }

  private static String line(ChatMessage message) {
    if (message instanceof AiMessage ai) {
      return "assistant:"
          + (ai.text() == null ? "" : " " + ai.text())
          + ai.toolExecutionRequests().stream()
              .map(call -> " " + call.id() + "=" + call.name() + "(" + call.arguments() + ")")
              .collect(Collectors.joining());
    }
    if (message instanceof ToolExecutionResultMessage result) {
      String kind = Objects.equals(result.isError(), true) ? "error " : "tool ";
      return kind + result.id() + ": " + result.text();
    }
    return "user: " + ((TextContent) ((UserMessage) message).contents().get(0)).text();
  }

  @Override
  public void close() {
    tools.release.countDown();
    client.close();
    agents.forEach(Agent::close);
    model.close();
  }
}
