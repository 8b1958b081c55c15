package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** In real time. Blocked code stays so until the test is over, so no test depends on speed. */
@Timeout(120)
class BlockingTest {
  private static final int CONVERSATIONS = 200;
  private static final String OTHER = "ai:other";

  private final MemoryHub hub = MemoryHub.create();
  private final CompletableFuture<Void> testOver = new CompletableFuture<>();
  private final CountDownLatch allBlocked = new CountDownLatch(CONVERSATIONS);
  private final List<AutoCloseable> opened = new CopyOnWriteArrayList<>();

  enum Where {
    RESPONDER,
    STORE,
    ERROR_MAPPER,
    CANCEL_HOOK,
    INVOKER,
    LISTENER,
    FUTURE,
    SOCKET_READ
  }

  @AfterEach
  void unblock() throws Exception {
    testOver.complete(null);
    for (AutoCloseable one : opened) {
      one.close();
    }
  }

  private static Flow.Publisher<UIChunk> hello() {
    return subscriber -> {
      SubmissionPublisher<UIChunk> chunks = new SubmissionPublisher<>(Runnable::run, 16);
      chunks.subscribe(subscriber);
      answer("hello").forEach(chunks::submit);
      chunks.close();
    };
  }

  private Agent agent(SessionOptions.Builder options, Responder<UIChunk, UIMessage> responder) {
    Agent agent =
        Agent.create(hub.client("agent"), VercelCodec.create(), options.build(), responder);
    opened.add(agent);
    return agent;
  }

  private View<UIChunk, UIMessage> view(String channel, Invoker invoker) {
    SessionOptions options = SessionOptions.builder().invoker(invoker).build();
    var session =
        ClientSession.open(hub.client("alice").open(channel), VercelCodec.create(), options);
    opened.add(session);
    return session.view();
  }

  private boolean blockIf(boolean here) {
    if (here) {
      allBlocked.countDown();
      testOver.join();
    }
    return true;
  }

  private void readFrom(ServerSocket silent) throws IOException {
    try (Socket socket = new Socket(silent.getInetAddress(), silent.getLocalPort())) {
      allBlocked.countDown();
      int unused = socket.getInputStream().read();
    }
  }

  private static ConversationStore store(Consumer<String> onLoad, Runnable onSave) {
    return new ConversationStore() {
      @Override
      public CompletableFuture<List<WireMessage>> load(String sessionName) {
        onLoad.accept(sessionName);
        return CompletableFuture.completedFuture(List.of());
      }

      @Override
      public CompletableFuture<Void> save(String sessionName, List<WireMessage> messages) {
        onSave.run();
        return CompletableFuture.completedFuture(null);
      }
    };
  }

  @ParameterizedTest
  @EnumSource
  void twoHundredBlockedConversationsDoNotHoldUpAnother(Where where) throws Exception {
    ServerSocket silent = new ServerSocket(0, CONVERSATIONS, InetAddress.getLoopbackAddress());
    opened.add(silent);
    Agent agent =
        agent(
            SessionOptions.builder()
                .store(
                    store(name -> blockIf(where == Where.STORE && !name.equals(OTHER)), () -> {}))
                .errorMapper(cause -> String.valueOf(blockIf(where == Where.ERROR_MAPPER)))
                .onCancel(request -> blockIf(where == Where.CANCEL_HOOK)),
            turn -> {
              if (turn.sessionName().equals(OTHER)) {
                return hello();
              }
              blockIf(where == Where.RESPONDER);
              switch (where) {
                case SOCKET_READ -> readFrom(silent);
                case ERROR_MAPPER -> throw new IOException("scripted");
                default -> {}
              }
              return where == Where.CANCEL_HOOK ? subscriber -> {} : hello();
            });
    CompletableFuture<Void> callbacksAdded = new CompletableFuture<>();
    for (int i = 0; i < CONVERSATIONS; i++) {
      View<UIChunk, UIMessage> view =
          view(
              "ai:" + i,
              invocation -> {
                blockIf(where == Where.INVOKER);
                return callbacksAdded.thenCompose(unused -> agent.handle(invocation));
              });
      view.onChange(snapshot -> blockIf(where == Where.LISTENER));
      Send<UIChunk> send = view.sendText("question");
      send.result().thenRun(() -> blockIf(where == Where.FUTURE));
      if (where == Where.CANCEL_HOOK) {
        send.cancel();
      }
    }
    callbacksAdded.complete(null);
    allBlocked.await();

    RunInfo other = view(OTHER, agent::handle).sendText("question").result().get();

    assertThat(other.status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void threadsDoNotGrowWithRunsThatDoNotBlock() {
    int runs = 2_000;
    Set<Thread> used = ConcurrentHashMap.newKeySet();
    Awaitility.await("the threads that earlier tests blocked")
        .atMost(Duration.ofMinutes(1))
        .until(() -> Thread.getAllStackTraces().keySet().stream().noneMatch(BlockingTest::isOurs));
    Agent agent =
        agent(
            SessionOptions.builder(),
            turn -> {
              used.add(Thread.currentThread());
              return hello();
            });

    IntStream.range(0, runs)
        .mapToObj(i -> view("ai:" + i, agent::handle).sendText("question").result())
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(used).allMatch(BlockingTest::isOurs);
    // Virtual threads are one to a task, and are not listed.
    used.retainAll(Thread.getAllStackTraces().keySet());
    assertThat(used).hasSizeLessThan(runs / 20 + 2 * Runtime.getRuntime().availableProcessors());
  }

  private static boolean isOurs(Thread thread) {
    return thread.getName().startsWith("ai-transport-app-");
  }

  @Test
  void aConversationsSavesDoNotOverlap() {
    AtomicInteger saving = new AtomicInteger();
    List<Integer> atOnce = new CopyOnWriteArrayList<>();
    Runnable slowSave =
        () -> {
          atOnce.add(saving.incrementAndGet());
          LockSupport.parkNanos(20_000_000);
          saving.decrementAndGet();
        };
    Agent agent =
        agent(SessionOptions.builder().store(store(name -> {}, slowSave)), turn -> hello());
    View<UIChunk, UIMessage> view = view(OTHER, agent::handle);

    IntStream.range(0, 8)
        .mapToObj(i -> view.sendText("q" + i).sent())
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(atOnce).hasSize(8).containsOnly(1);
  }

  @Test
  void aBlockedResponderCanBeStoppedAndTheNextQuestionAnswered() throws Exception {
    CountDownLatch begun = new CountDownLatch(1);
    Agent agent =
        agent(
            SessionOptions.builder(),
            turn -> {
              boolean first = begun.getCount() == 1;
              begun.countDown();
              blockIf(first);
              return hello();
            });
    View<UIChunk, UIMessage> view = view(OTHER, agent::handle);
    Send<UIChunk> blocked = view.sendText("one");
    begun.await();

    blocked.cancel();

    assertThat(blocked.result().get().status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(view.sendText("two").result().get().status()).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void theApplicationsExecutorRunsItsCodeAndOneThatRefusesLosesNothing() throws Exception {
    ExecutorService own = Executors.newSingleThreadExecutor(task -> new Thread(task, "own"));
    List<String> threads = new CopyOnWriteArrayList<>();
    Runnable note = () -> threads.add(Thread.currentThread().getName());
    Agent agent =
        agent(
            SessionOptions.builder().executor(own).store(store(name -> note.run(), note)),
            turn -> {
              note.run();
              return hello();
            });
    View<UIChunk, UIMessage> view = view(OTHER, agent::handle);

    view.sendText("one").sent().get();
    assertThat(threads).containsExactly("own", "own", "own");

    own.shutdown();
    assertThat(view.sendText("two").result().get().status()).isEqualTo(RunStatus.COMPLETE);
  }
}
