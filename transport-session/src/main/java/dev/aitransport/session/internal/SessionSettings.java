package dev.aitransport.session.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunRequest;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Futures;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What {@link SessionOptions} holds, kept here so that its getters are not public API. */
public record SessionSettings(
    EncoderOptions encoder,
    Executor executor,
    Duration inputTimeout,
    Duration stallTimeout,
    Duration idleTimeout,
    int pageSize,
    long maxConversationBytes,
    MemoryBudget budget,
    int maxInvocations,
    boolean keepUnfinishedRuns,
    boolean keepSuspendedRuns,
    boolean endDeadRuns,
    boolean failUnconfirmedRuns,
    boolean keepAskersReplies,
    boolean keepUnidentifiedReplies,
    @Nullable Set<String> agentClientIds,
    AtomicBoolean toldOfStrangers,
    @Nullable Predicate<RunRequest> onCancel,
    @Nullable Predicate<RunRequest> onAnswer,
    @Nullable Function<Throwable, String> errorMapper,
    @Nullable BiConsumer<String, Throwable> onFailure,
    @Nullable ConversationStore store,
    @Nullable Invoker invoker) {

  private static volatile @Nullable Function<SessionOptions, SessionSettings> reader;

  /** Called once, while {@link SessionOptions} is initialised. */
  public static void readOptionsWith(Function<SessionOptions, SessionSettings> value) {
    reader = value;
  }

  public static SessionSettings of(SessionOptions options) {
    return requireNonNull(reader).apply(options);
  }

  public Scheduler scheduler() {
    return encoder.scheduler();
  }

  public Metrics metrics() {
    return encoder.metrics();
  }

  /** Bounds a wait for something outside this process. */
  public <T> CompletableFuture<T> bounded(CompletableFuture<T> future, int code, String what) {
    Duration timeout = encoder.writeTimeout();
    return Futures.within(
        future,
        timeout,
        scheduler(),
        () -> new TransportException(code, what + " took more than " + timeout.toMillis() + " ms"));
  }

  /** Calls into the application on its executor, and bounds the wait. */
  public <T> CompletableFuture<T> callOut(
      Supplier<CompletableFuture<T>> call, int code, String what) {
    return bounded(Futures.done().thenComposeAsync(unused -> call.get(), executor), code, what);
  }

  /** As {@link #handOver}, but what is over already stays so, even in virtual time. */
  public <T> CompletableFuture<T> handOverUnlessDone(CompletableFuture<T> future) {
    return future.isDone() ? future : handOver(future);
  }

  /** Returns a future for the application, whose callbacks may then block. */
  public <T> CompletableFuture<T> handOver(CompletableFuture<T> future) {
    return Futures.handOver(future, executor);
  }
}
