package dev.aitransport.session.internal.agent;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.HookGuard;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Terminal;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.AwaitsTools;
import dev.aitransport.spi.internal.BufferingEncoderCore;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.RunIdentity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Moves one reply from a publisher to an encoder, no faster than the channel takes it. */
final class Pipe<O> implements Flow.Subscriber<O> {
  private static final int DEMAND = 64;
  private static final Duration CANCEL_PATIENCE = Duration.ofSeconds(1);

  /** How the pipe ended; a null status leaves that to the reply's last terminal output. */
  record Stop(@Nullable RunStatus status, @Nullable Throwable error) {
    static final Stop SOURCE_DONE = new Stop(null, null);
    static final Stop CANCELLED = new Stop(RunStatus.CANCELLED, null);

    static Stop failed(Throwable error) {
      return new Stop(RunStatus.ERROR, Failures.unwrap(error));
    }
  }

  private final Codec<?, O, ?, ?> codec;
  private final SessionSettings settings;
  private final HookGuard callbacks;
  private final Supplier<CompletableFuture<BufferingEncoderCore>> openStep;
  private final Supplier<@Nullable Supplier<List<O>>> lastWords;
  private final RunIdentity run;
  private final AtomicReference<@Nullable Stop> stop = new AtomicReference<>();

  /** Held for each write and, for good, by a stop: whoever leaves last finishes, without a lock. */
  private final AtomicInteger users = new AtomicInteger();

  private final CompletableFuture<Stop> result = new CompletableFuture<>();
  private final CompletableFuture<Void> sourceStopped = new CompletableFuture<>();
  private volatile Flow.@Nullable Subscription subscription;
  private @Nullable BufferingEncoderCore core;
  private volatile @Nullable Encoder<?, O> encoder;
  private Terminal terminal = Terminal.NONE;
  private int outstanding = 1;
  private long written;
  private volatile @Nullable Throwable writeFailure;

  Pipe(
      Codec<?, O, ?, ?> codec,
      Conversation<?, ?> conversation,
      Supplier<CompletableFuture<BufferingEncoderCore>> openStep,
      Supplier<@Nullable Supplier<List<O>>> lastWords,
      RunIdentity run) {
    this.codec = codec;
    this.settings = conversation.settings();
    this.callbacks = conversation.callbacks();
    this.openStep = openStep;
    this.lastWords = lastWords;
    this.run = run;
  }

  /** Gives a stop whose status is set, once the channel has everything. Never fails. */
  CompletableFuture<Stop> run(
      Callable<? extends Flow.Publisher<? extends O>> source, Executor starts) {
    starts.execute(
        () ->
            inContext(
                () -> {
                  if (stop.get() == null) {
                    source.call().subscribe(this);
                  }
                }));
    return result.thenCombine(sourceStopped, (why, unused) -> why);
  }

  /** Returns a count that grows while the source is alive. A stale value does no harm. */
  long progress() {
    return written;
  }

  /** Returns why some of what the source gave was not written, if so. */
  @Nullable Throwable writeFailure() {
    return writeFailure;
  }

  /** Returns whether the source is silent only because one of its tools is at work. */
  boolean awaitsTool() {
    return stop.get() == null && encoder instanceof AwaitsTools reply && reply.awaitsTool();
  }

  @Override
  public void onSubscribe(Flow.Subscription offered) {
    if (subscription != null) {
      offered.cancel();
      return;
    }
    subscription = offered;
    if (stop.get() == null) {
      offered.request(1);
    } else {
      offered.cancel();
    }
  }

  @Override
  public void onNext(O output) {
    if (!users.compareAndSet(0, 1)) {
      stop(
          Stop.failed(
              new TransportException(
                  TransportException.REPLY_FAILED,
                  "The reply's publisher sent more than was requested")));
    } else if (core != null) {
      write(output, true);
    } else {
      CompletableFuture<BufferingEncoderCore> step = Futures.attempt(openStep);
      boolean onSourcesThread = step.isDone();
      step.whenComplete((opened, thrown) -> begin(output, onSourcesThread, opened, thrown));
    }
  }

  private void begin(
      O first,
      boolean onSourcesThread,
      @Nullable BufferingEncoderCore opened,
      @Nullable Throwable thrown) {
    if (opened == null) {
      failWrite(requireNonNull(thrown));
      leave();
      return;
    }
    core = opened;
    opened
        .finished()
        .whenComplete(
            (unused, failure) -> {
              if (failure != null) {
                stop(Stop.failed(failure));
              }
            });
    write(first, onSourcesThread);
  }

  /** A source may block when it is asked for more, so only its own thread asks it directly. */
  private void write(O output, boolean onSourcesThread) {
    BufferingEncoderCore target = requireNonNull(core);
    try {
      encoder = encoder == null ? codec.createEncoder(target) : encoder;
      encoder.publishOutput(output);
      Terminal next = codec.terminalOf(output);
      // A finish after an error or an abort does not make the reply good.
      terminal =
          next == Terminal.NONE || terminal == Terminal.ERROR || terminal == Terminal.CANCELLED
              ? terminal
              : next;
      written++;
    } catch (RuntimeException | Error thrown) {
      failWrite(thrown);
    }
    boolean wantsMore = --outstanding == 0;
    outstanding = wantsMore ? DEMAND : outstanding;
    if (!leave() || !wantsMore) {
      return;
    }
    if (target.isFull() || !onSourcesThread) {
      target.whenDrained().thenRunAsync(() -> inContext(this::requestMore), settings.executor());
    } else {
      requestMore();
    }
  }

  /**
   * Overrides the source's completion, which can have come while this write waited for its step.
   */
  private void failWrite(Throwable thrown) {
    writeFailure = thrown;
    if (!stop.compareAndSet(Stop.SOURCE_DONE, Stop.failed(thrown))) {
      stop(Stop.failed(thrown));
    }
  }

  /** Returns false if the pipe has stopped. */
  private boolean leave() {
    if (users.decrementAndGet() == 0) {
      return true;
    }
    settings.scheduler().execute(this::finish);
    return false;
  }

  private void requestMore() {
    try {
      requireNonNull(subscription).request(DEMAND);
    } catch (RuntimeException | Error thrown) {
      stop(Stop.failed(thrown));
    }
  }

  @Override
  public void onError(Throwable error) {
    stop(Stop.failed(error));
  }

  @Override
  public void onComplete() {
    stop(Stop.SOURCE_DONE);
  }

  void stop(Stop why) {
    if (!stop.compareAndSet(null, why)) {
      return;
    }
    Flow.Subscription source = subscription;
    if (source != null && why.status() != null) {
      cancel(source);
    } else {
      sourceStopped.complete(null);
    }
    if (users.getAndIncrement() == 0) {
      settings.scheduler().execute(this::finish);
    }
  }

  /** Once readers see the run's end, its source must start no more work. A cancel may block. */
  private void cancel(Flow.Subscription source) {
    Runnable stopped = () -> sourceStopped.complete(null);
    Registration patience = settings.scheduler().schedule(stopped, CANCEL_PATIENCE);
    settings
        .executor()
        .execute(
            () -> {
              callbacks.run("Cancelling a reply", () -> run.run(source::cancel));
              patience.close();
              settings.scheduler().execute(stopped);
            });
  }

  private void finish() {
    Stop why = requireNonNull(stop.get());
    Encoder<?, O> writing = encoder;
    BufferingEncoderCore target = core;
    if (writing == null || target == null) {
      result.complete(resolve(why));
      return;
    }
    Supplier<List<O>> words = why.status() == RunStatus.CANCELLED ? lastWords.get() : null;
    (words == null ? Futures.done() : writeLastWords(words, writing))
        .thenCompose(unused -> writing.close())
        .whenComplete(
            (unused, thrown) -> {
              target.close();
              if (thrown != null) {
                writeFailure = thrown;
              }
              result.complete(
                  thrown == null || why.error() != null ? resolve(why) : Stop.failed(thrown));
            });
  }

  private CompletableFuture<Void> writeLastWords(Supplier<List<O>> words, Encoder<?, O> writing) {
    return settings
        .callOut(
            () -> {
              List<O> outputs = new ArrayList<>();
              run.run(() -> outputs.addAll(words.get()));
              return CompletableFuture.completedFuture(outputs);
            },
            TransportException.CALLBACK_FAILED,
            "The onAbort hook")
        .thenAccept(outputs -> outputs.forEach(writing::publishOutput))
        .exceptionally(
            thrown -> {
              callbacks.warn("The onAbort hook failed", thrown);
              return null;
            });
  }

  private Stop resolve(Stop why) {
    if (why.status() != null) {
      return why;
    }
    return switch (terminal) {
      case NONE, COMPLETE -> new Stop(RunStatus.COMPLETE, null);
      case SUSPEND -> new Stop(RunStatus.SUSPENDED, null);
      case CANCELLED -> Stop.CANCELLED;
      case ERROR ->
          Stop.failed(
              new TransportException(
                  TransportException.REPLY_FAILED, "The reply ended with an error"));
    };
  }

  private interface Action {
    void run() throws Exception;
  }

  /** The context is the application's code too, and may throw before it runs the action. */
  private void inContext(Action action) {
    guarded(() -> run.run(() -> guarded(action)));
  }

  /** Whatever the application throws, the run must still end. */
  private void guarded(Action action) {
    try {
      action.run();
    } catch (Exception | Error thrown) {
      stop(Stop.failed(thrown));
    }
  }
}
