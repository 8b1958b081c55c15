package dev.aitransport.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.Exchange;
import dev.aitransport.scripted.ModelRequest;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Responder;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.model.tool.ToolCallingManager;
import org.springframework.ai.support.ToolCallbacks;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.SingletonTargetSource;
import org.springframework.web.reactive.function.client.WebClient;

/** One conversation through real sessions. Every invocation gets a new agent process. */
final class Chat implements AfterEachCallback {
  /** Shared, since building a provider's client is slow. */
  private static final ScriptedModel ENDPOINT = ScriptedModel.start();

  private static final Map<Provider, ChatModel> MODELS = new ConcurrentHashMap<>();

  private final MemoryHub hub = MemoryHub.builder().build();
  private final Queue<Script> scripts = new ConcurrentLinkedQueue<>();
  private final List<Agent> agents = new CopyOnWriteArrayList<>();
  private final int earlierExchanges = ENDPOINT.exchanges().size();
  private final String channel;
  private final ClientSession<ChatResponse, Message> client;
  private volatile Responder<ChatResponse, Message> responder;

  Chat() {
    this("ai:chat");
  }

  Chat(String channel) {
    this.channel = channel;
    this.client = open(SpringAiCodec.create());
    ENDPOINT.respondWith(
        request -> Objects.requireNonNullElse(scripts.poll(), Script.script().text("Done.")));
  }

  static ChatModel model(Provider provider) {
    return MODELS.computeIfAbsent(provider, missing -> provider.connect(ENDPOINT));
  }

  static ChatModel modelWithTools(Provider provider, Object tools) {
    return provider.connect(ENDPOINT, ToolCallbacks.from(tools));
  }

  static ChatModel model(Provider provider, Map<String, Object> options, WebClient.Builder web) {
    return provider.connect(ENDPOINT, options, web);
  }

  /** Returns a model behind a proxy, as an application's aspects would put it. */
  static ChatModel wrapped(Provider provider) {
    ProxyFactory proxy =
        new ProxyFactory(ChatModel.class, new SingletonTargetSource(model(provider)));
    return (ChatModel) proxy.getProxy();
  }

  static SpringAiAgent.Builder agent(Provider provider) {
    return SpringAiAgent.builder(model(provider));
  }

  static <T> T await(CompletableFuture<T> future) {
    return future.copy().orTimeout(90, TimeUnit.SECONDS).join();
  }

  /** Sets the agent, and the model's next answers. After those it says "Done." */
  Chat with(SpringAiAgent.Builder agent, Script... answers) {
    SpringAiAgent built = agent.build();
    return with(turn -> built.reply(turn.messages()), answers);
  }

  Chat with(Responder<ChatResponse, Message> handler, Script... answers) {
    responder = handler;
    Collections.addAll(scripts, answers);
    return this;
  }

  /** Asks the client itself, with no channel, and returns the text that it streams. */
  String askPlainly(ChatClient plain, String question, Script... answers) {
    return askPlainly(plain.prompt(question), answers);
  }

  String askPlainly(ChatClient.ChatClientRequestSpec request, Script... answers) {
    Collections.addAll(scripts, answers);
    try {
      return request.advisors(to -> to.param(ChatMemory.CONVERSATION_ID, "plain")).stream()
          .content()
          .collect(Collectors.joining())
          .block();
    } finally {
      scripts.clear();
    }
  }

  /** Returns a client whose calls go through this manager, wherever Spring AI keeps that. */
  static ChatClient.Builder clientWith(ToolCallingManager manager) {
    return Provider.OPENAI.clientWith(manager, ENDPOINT, model(Provider.OPENAI));
  }

  /** Returns a model of Spring AI 1 with one more setting of its builder. */
  static ChatModel modelWith(String setting, Object value) {
    Object builder = Provider.OPENAI.modelBuilder(ENDPOINT, Map.of(), WebClient.builder());
    return (ChatModel) Provider.call(Provider.call(builder, setting, value), "build");
  }

  RunStatus approve(String callId) {
    return statusOf(view().approve(holderOf(callId), callId));
  }

  View<ChatResponse, Message> view() {
    return client.view();
  }

  RunStatus ask(String question) {
    return statusOf(view().sendText(question));
  }

  /** Asks a question that fails, and returns what readers are told. */
  String failureOf(String question) {
    RunInfo run = await(view().sendText(question).result());
    assertThat(run.status()).isEqualTo(RunStatus.ERROR);
    return run.error().getMessage();
  }

  /** Returns the first call of the conversation, whose id may be of the agent's making. */
  UIPart.Tool firstCall() {
    return parts(UIPart.Tool.class).get(0);
  }

  static RunStatus statusOf(Send<?> send) {
    return await(send.result()).status();
  }

  /** Completes at the next change after which the last message starts with this text. */
  CompletableFuture<Void> whenShown(String start) {
    CompletableFuture<Void> shown = new CompletableFuture<>();
    view()
        .onChange(
            all -> {
              if (!all.isEmpty() && all.get(all.size() - 1).message().getText().startsWith(start)) {
                shown.complete(null);
              }
            });
    return shown;
  }

  /** Returns the id of the message that holds a call. */
  String holderOf(String callId) {
    return view().snapshot().stream()
        .filter(
            shown ->
                shown.message() instanceof AssistantMessage assistant
                    && assistant.getToolCalls().stream().anyMatch(c -> c.id().equals(callId)))
        .findFirst()
        .orElseThrow()
        .id();
  }

  /** Returns the live reader's messages, after checking that a reader of history agrees. */
  List<Message> messages() {
    SpringAiCodec codec = SpringAiCodec.create();
    List<Message> live = view().messages();
    assertThat(history(codec).stream().map(codec::toJson).toList())
        .isEqualTo(live.stream().map(codec::toJson).toList());
    return live;
  }

  AssistantMessage answer() {
    List<Message> messages = messages();
    return (AssistantMessage) messages.get(messages.size() - 1);
  }

  /** Returns the parts of this type that a Vercel front end would hold in the agent's messages. */
  <P extends UIPart> List<P> parts(Class<P> type) {
    messages();
    return history(VercelCodec.create()).stream()
        .filter(message -> message.role() == UIMessage.Role.ASSISTANT)
        .flatMap(message -> message.parts().stream())
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  /** Returns one line for each call, such as {@code a f {"n":1} OUTPUT_AVAILABLE 2}. */
  List<String> calls() {
    return parts(UIPart.Tool.class).stream()
        .map(
            call ->
                Stream.of(
                        call.toolCallId(),
                        call.toolName(),
                        call.input(),
                        call.state(),
                        call.output(),
                        call.errorText())
                    .filter(Objects::nonNull)
                    .map(Object::toString)
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  List<WireMessage> wire() {
    return hub.history(channel);
  }

  List<Exchange> exchanges() {
    List<Exchange> all = ENDPOINT.exchanges();
    return all.subList(earlierExchanges, all.size());
  }

  Exchange awaitExchange(int index) throws Exception {
    return ENDPOINT.awaitExchange(earlierExchanges + index);
  }

  ModelRequest lastRequest() {
    List<Exchange> exchanges = exchanges();
    return exchanges.get(exchanges.size() - 1).request();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    client.close();
    agents.forEach(Agent::close);
    assertThat(exchanges().stream().flatMap(exchange -> exchange.refusal().stream()))
        .as("prompts that the provider refused")
        .isEmpty();
  }

  private <M> List<M> history(Codec<?, ?, ?, M> codec) {
    try (ClientSession<?, M> late = open(codec)) {
      await(late.view().loadAll());
      return late.view().messages();
    }
  }

  <O, M> ClientSession<O, M> open(Codec<?, O, ?, M> codec) {
    SessionOptions options = SessionOptions.builder().invoker(this::invoke).build();
    return ClientSession.open(hub.client("user").open(channel), codec, options);
  }

  private CompletableFuture<?> invoke(Invocation invocation) {
    Agent agent = Agent.create(hub.client("agent"), SpringAiCodec.create(), responder);
    agents.add(agent);
    agent.handle(invocation);
    return CompletableFuture.completedFuture(null);
  }
}
