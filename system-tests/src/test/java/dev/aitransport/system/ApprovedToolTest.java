package dev.aitransport.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.langchain4j.LangChain4jCodec;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.session.AgentSession;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Responder;
import dev.aitransport.session.Run;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.Turn;
import dev.aitransport.session.View;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.springai.SpringAiCodec;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** The frameworks' real tool loop, on a run that a user has approved. */
@ParameterizedClass
@ValueSource(strings = {LangChain4jCodec.NAME, SpringAiCodec.NAME})
@Timeout(120)
class ApprovedToolTest {
  private final String framework;
  private final MemoryHub hub = MemoryHub.create();
  private final List<AutoCloseable> opened = new ArrayList<>();

  ApprovedToolTest(String framework) {
    this.framework = framework;
  }

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable one : opened) {
      one.close();
    }
  }

  /** A conversation whose call has been approved, of which no agent has been told yet. */
  private final class Approved<O, M> {
    final String channel = "ai:" + opened.size();
    final BookingAgent<O, M> agent;
    final View<UIChunk, UIMessage> view;
    final String runId;
    final Invocation approval;

    Approved(BookingAgent<O, M> agent) {
      this.agent = agent;
      var client = ClientSession.open(hub.client("ann").open(channel), VercelCodec.create());
      opened.add(client);
      view = client.view();
      Invocation question = view.sendText(BookingAgent.QUESTION).invocation();
      runId = session(SessionOptions.builder()).handle(question, agent.responder()).join().id();
      approval = view.approve(view.snapshot().get(1).id(), "c1").invocation();
    }

    AgentSession<O, M> session(SessionOptions.Builder options) {
      return session(hub.client("agent").open(channel), options);
    }

    AgentSession<O, M> session(Channel through, SessionOptions.Builder options) {
      AgentSession<O, M> session = AgentSession.open(through, agent.codec(), options.build());
      opened.add(session);
      return session;
    }

    RunInfo resume(SessionOptions.Builder options) {
      return session(options).handle(approval, agent.responder()).join();
    }

    Flux<O> reply(Turn<O, M> turn) throws Exception {
      return Flux.from(JdkFlowAdapter.flowPublisherToFlux(agent.responder().reply(turn)));
    }

    UIPart.Tool call() {
      return view.messages().get(1).toolCalls().get(0);
    }

    List<String> booked() {
      return agent.desk().booked;
    }

    boolean isMarked() {
      return hub.history(channel).stream()
          .anyMatch(message -> "started".equals(message.extras().transport().get("note")));
    }
  }

  private Approved<?, ?> approved() {
    return new Approved<>(BookingAgent.of(framework));
  }

  /** After its last write, nothing more leaves the process or is answered. */
  private static Channel dyingAfter(AtomicInteger writes, Channel real) {
    InvocationHandler handler =
        (self, method, values) ->
            Set.of("publish", "append", "update").contains(method.getName())
                    && writes.getAndDecrement() <= 0
                ? new CompletableFuture<Void>()
                : method.invoke(real, values);
    return (Channel)
        Proxy.newProxyInstance(
            Channel.class.getClassLoader(), new Class<?>[] {Channel.class}, handler);
  }

  @Test
  void anAgentKilledAfterAnyWriteNeverLetsTheToolRunTwice() throws Exception {
    int writes = 1;
    while (killAndAdopt(approved(), writes)) {
      writes++;
    }
    assertThat(writes).as("writes in a resumed run").isGreaterThan(4);
  }

  /** Returns false if the agent finished within its writes. */
  private <O, M> boolean killAndAdopt(Approved<O, M> chat, int writes) throws Exception {
    List<Boolean> markedFirst = new CopyOnWriteArrayList<>();
    chat.agent.desk().whileBooking = () -> markedFirst.add(chat.isMarked());
    AtomicInteger left = new AtomicInteger(writes);
    var mortal =
        AgentSession.open(
            dyingAfter(left, hub.client("agent").open(chat.channel)), chat.agent.codec());
    CompletableFuture<RunInfo> first = mortal.handle(chat.approval, chat.agent.responder());
    Awaitility.await()
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1))
        .until(() -> first.isDone() || left.get() < 0);
    boolean killed = left.get() < 0;
    if (killed) {
      Run<O, M> run = chat.session(SessionOptions.builder()).adopt(chat.runId).join();
      RunInfo end = run.pipe(chat.agent.responder().reply(run)).thenCompose(run::end).join();
      assertThat(end.status()).isEqualTo(RunStatus.COMPLETE);
    }
    mortal.shutdown();
    assertThat(markedFirst).as("killed after %d writes", writes).isIn(List.of(), List.of(true));
    if (writes == 1 || !killed) {
      assertThat(chat.booked()).containsExactly("Lyon");
    }
    return killed;
  }

  @Test
  void aRetriedStepReusesTheToolsResult() throws Exception {
    retryThrice(approved());
  }

  private <O, M> void retryThrice(Approved<O, M> chat) throws Exception {
    Run<O, M> run =
        chat.session(SessionOptions.builder()).start(chat.approval).join().orElseThrow();
    Flow.Publisher<? extends O> samePrompt = chat.agent.responder().reply(run);
    String step = run.pipe(samePrompt).join().stepId();

    run.pipe(step, samePrompt).join();
    assertThat(chat.call().output().asText()).contains("Ticket to Lyon");
    run.pipe(step, chat.agent.responder().reply(run)).join();
    assertThat(chat.call().output().asText()).contains("Ticket to Lyon");
    run.detach().join();
    Run<O, M> adopted = chat.session(SessionOptions.builder()).adopt(chat.runId).join();
    adopted.pipe(step, chat.agent.responder().reply(adopted)).thenCompose(adopted::end).join();

    assertThat(chat.booked()).containsExactly("Lyon");
    assertThat(chat.call().output().asText()).contains("Ticket to Lyon");
    assertThat(chat.agent.prompts()).last().asString().contains("Ticket to Lyon");
  }

  @Test
  void aPromptThatWasTakenBeforeADetachRunsItsToolAfterTheAdoption() throws Exception {
    detachInBetween(approved());
  }

  private <O, M> void detachInBetween(Approved<O, M> chat) throws Exception {
    Run<O, M> run =
        chat.session(SessionOptions.builder()).start(chat.approval).join().orElseThrow();
    Flow.Publisher<? extends O> reply = chat.agent.responder().reply(run);
    run.detach().join();

    Run<O, M> adopted = chat.session(SessionOptions.builder()).adopt(chat.runId).join();
    adopted.pipe(reply).thenCompose(adopted::end).join();

    assertThat(chat.booked()).containsExactly("Lyon");
  }

  @Test
  void anApprovedCallThatReachesNoToolLoopIsReported() {
    ignoreTheCall(approved());
  }

  private <O, M> void ignoreTheCall(Approved<O, M> chat) {
    CompletableFuture<Throwable> reported = new CompletableFuture<>();
    Responder<O, M> careless =
        turn -> {
          turn.messages();
          return JdkFlowAdapter.publisherToFlowPublisher(Flux.<O>empty());
        };

    chat.session(SessionOptions.builder().onFailure((what, cause) -> reported.complete(cause)))
        .handle(chat.approval, careless);

    assertThat(reported.join()).hasMessageContaining("keep the attributes");
  }

  @Test
  void aReplyThatTheApplicationBuffersStillRunsItsToolAfterTheMark() {
    buffer(approved());
  }

  private <O, M> void buffer(Approved<O, M> chat) {
    List<Boolean> markedFirst = new CopyOnWriteArrayList<>();
    chat.agent.desk().whileBooking = () -> markedFirst.add(chat.isMarked());
    Responder<O, M> moderating =
        turn ->
            JdkFlowAdapter.publisherToFlowPublisher(
                Flux.fromIterable(chat.reply(turn).collectList().block()));

    RunInfo run = chat.session(SessionOptions.builder()).handle(chat.approval, moderating).join();

    assertThat(run.status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(markedFirst).containsExactly(true);
  }

  @Test
  void aToolDoesNotRunUntilItsMarkIsSaved() {
    Approved<?, ?> chat = approved();
    ConversationStore readOnly =
        new ConversationStore() {
          @Override
          public CompletableFuture<List<WireMessage>> load(String sessionName) {
            return CompletableFuture.completedFuture(List.of());
          }

          @Override
          public CompletableFuture<Void> save(String sessionName, List<WireMessage> messages) {
            throw new IllegalStateException("read only");
          }
        };

    RunInfo run = chat.resume(SessionOptions.builder().store(readOnly));

    assertThat(run.error()).hasMessageContaining("could not be saved");
    assertThat(chat.booked()).isEmpty();
  }

  @Test
  void aToolMayTakeLongerThanTheStallTimeout() {
    Approved<?, ?> chat = approved();
    // Four signs of life make a stall timeout.
    chat.agent.desk().whileBooking =
        () ->
            Awaitility.await()
                .atMost(Duration.ofSeconds(50))
                .until(
                    () ->
                        hub.history(chat.channel).stream()
                                .filter(one -> "alive".equals(one.extras().transport().get("note")))
                                .count()
                            >= 7);

    RunInfo run = chat.resume(SessionOptions.builder().stallTimeout(Duration.ofSeconds(2)));

    assertThat(run.status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.call().state()).isEqualTo(UIPart.ToolState.OUTPUT_AVAILABLE);
  }

  @Test
  void aToolsFailureIsLoggedWithItsFramesAndWithoutItsText() {
    Approved<?, ?> chat = approved();
    chat.agent.desk().whileBooking =
        () -> {
          throw new IllegalStateException("card 4242", new ArithmeticException("cvc 123"));
        };
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    StreamHandler handler = new StreamHandler(log, new SimpleFormatter());
    handler.setLevel(Level.WARNING);
    Logger ours = Logger.getLogger("dev.aitransport");
    ours.addHandler(handler);
    try {
      chat.resume(SessionOptions.builder());
    } finally {
      ours.removeHandler(handler);
      handler.close();
    }

    assertThat(log.toString(StandardCharsets.UTF_8))
        .contains("The tool book failed", "Caused by: java.lang.ArithmeticException", "Desk.book(")
        .doesNotContain("card 4242", "cvc");
  }
}
