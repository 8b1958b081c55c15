package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.says;
import static org.awaitility.Awaitility.await;

import dev.aitransport.kit.Plain.Event;
import dev.aitransport.kit.Plain.Message;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.Turn;
import dev.aitransport.session.View;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One conversation with an agent on the kit. Each invocation gets a loop of its own. */
final class Conversation implements AutoCloseable {
  /** What a provider's client throws for an error status. */
  static final class HttpFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;
    final int status;

    HttpFailure(int status, String body) {
      super(body);
      this.status = status;
    }
  }

  interface Tool {
    String run(ToolCall call) throws Exception;
  }

  final MemoryHub hub = MemoryHub.create();
  final List<List<Message>> prompts = new CopyOnWriteArrayList<>();
  final List<String> warnings = new CopyOnWriteArrayList<>();
  final Map<String, Tool> tools = new ConcurrentHashMap<>();
  final List<String> clientTools = new CopyOnWriteArrayList<>();
  volatile Plain options = new Plain();
  volatile PromptWindow<Message> window = PromptWindow.unbounded();
  volatile Provider provider = Provider.OTHER;
  volatile UnaryOperator<Message> remembers = question -> null;
  volatile UnaryOperator<List<Message>> responderChanges = prompt -> prompt;
  volatile Function<String, UnaryOperator<Runnable>> contextOf = clientId -> task -> task;
  volatile Consumer<String> inAdapter = place -> {};

  private final Queue<Object> answers = new ConcurrentLinkedQueue<>();
  private final Logger log = Logger.getLogger("dev.aitransport");
  private final Handler recorder = new Recorder();
  private final Agent agent;
  private volatile Turn<Event, Message> latestTurn;
  final View<UIChunk, UIMessage> view;

  Conversation() {
    this(SessionOptions.builder());
  }

  Conversation(SessionOptions.Builder session) {
    log.addHandler(recorder);
    agent = Agent.create(hub.client("agent"), Plain.CODEC, session.build(), this::reply);
    view = viewOf("alice");
  }

  private Flow.Publisher<Event> reply(Turn<Event, Message> turn) {
    latestTurn = turn;
    return options
        .loop(List.copyOf(tools.keySet()), window)
        .reply(responderChanges.apply(turn.messages()), context -> new Model());
  }

  View<UIChunk, UIMessage> viewOf(String clientId) {
    return viewOf(clientId, invocation -> agent.handleIn(invocation, contextOf.apply(clientId)));
  }

  View<UIChunk, UIMessage> viewOf(String clientId, Invoker invoker) {
    SessionOptions invoking = SessionOptions.builder().invoker(invoker).build();
    return ClientSession.open(hub.client(clientId).open("ai:c"), VercelCodec.create(), invoking)
        .view();
  }

  /** Queues what the model does next: an {@link Event}, the future of one, or a failure. */
  void modelWill(Object... next) {
    answers.addAll(List.of(next));
  }

  RunInfo ask(String text, Object... next) {
    modelWill(next);
    return view.sendText(text).result().join();
  }

  /** Steers a run while its model, which then says "first", is still silent. */
  RunInfo askAndSteer(String question, String steering, Object answerToSteering) {
    CompletableFuture<Event> first = new CompletableFuture<>();
    modelWill(first, answerToSteering);
    int calls = prompts.size() + answers.size() - 1;
    Send<UIChunk> send = view.sendText(question);
    awaitCalls(calls);
    view.steer(latestTurn.runId(), UIMessage.user(steering));
    await().pollInterval(Duration.ofMillis(5)).until(() -> latestTurn.hasSteering());
    first.complete(says("first"));
    return send.result().join();
  }

  void awaitCalls(int count) {
    await().pollInterval(Duration.ofMillis(5)).until(() -> prompts.size() >= count);
  }

  RunInfo send(UIPart... parts) {
    return view.send(new UIMessage("", UIMessage.Role.USER, List.of(parts))).result().join();
  }

  /** Publishes a question that no agent is invoked for. */
  void leaveUnanswered(String text, UIPart... files) {
    int before = view.messages().size();
    SessionOptions silent =
        SessionOptions.builder()
            .invoker(invocation -> CompletableFuture.completedFuture(null))
            .build();
    var other =
        ClientSession.open(hub.client("alice").open("ai:c"), VercelCodec.create(), silent).view();
    other.loadOlder(100).join();
    other.send(
        new UIMessage(
            "",
            UIMessage.Role.USER,
            Stream.concat(Stream.of(new UIPart.Text(text)), Stream.of(files)).toList()));
    await().pollInterval(Duration.ofMillis(5)).until(() -> view.messages().size() > before);
  }

  List<String> lastPrompt() {
    return prompts.get(prompts.size() - 1).stream().map(Message::toString).toList();
  }

  UIMessage lastShown() {
    return view.messages().get(view.messages().size() - 1);
  }

  String channel() {
    return hub.history("ai:c").stream()
        .map(message -> message.toJson().toString())
        .collect(Collectors.joining("\n"));
  }

  @Override
  public void close() {
    log.removeHandler(recorder);
    agent.close();
  }

  private final class Model implements ModelClient<Event, Message>, Toolbox {
    private volatile Message question;

    @Override
    public Flow.Publisher<Event> stream(List<Message> prompt) {
      inAdapter.accept("stream");
      prompts.add(prompt);
      question = prompt.get(prompt.size() - 1);
      Object next = Objects.requireNonNullElse(answers.poll(), says("ok"));
      return PushPublisher.blocking(
          out -> {
            inAdapter.accept("blocking client");
            if (next instanceof Throwable failure) {
              out.fail(failure);
            } else {
              out.emit((Event) (next instanceof CompletableFuture<?> later ? later.join() : next));
            }
          });
    }

    @Override
    public void beforeTools(Message round) {
      inAdapter.accept("beforeTools");
    }

    @Override
    public Provider provider() {
      return provider;
    }

    @Override
    public Rejection rejectionOf(Throwable failure) {
      return failure instanceof HttpFailure http
          ? new Rejection(http.status, http.getMessage())
          : null;
    }

    @Override
    public Message rememberedQuestion() {
      return remembers.apply(question);
    }

    @Override
    public Toolbox tools() {
      return this;
    }

    @Override
    public List<String> agentTools() {
      return List.copyOf(tools.keySet());
    }

    @Override
    public List<String> clientTools() {
      return clientTools;
    }

    @Override
    public ToolResult run(ToolCall call) throws Exception {
      return ToolResult.ofJson(call, tools.get(call.name()).run(call));
    }
  }

  private final class Recorder extends Handler {
    @Override
    public void publish(LogRecord record) {
      warnings.add(record.getMessage());
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }
}
