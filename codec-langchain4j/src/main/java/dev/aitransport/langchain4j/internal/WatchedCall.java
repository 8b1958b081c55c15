package dev.aitransport.langchain4j.internal;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One call of a model, with what its HTTP response shows that its handler is not told. */
final class WatchedCall {
  /** A client sends its request on the thread that calls the model. */
  private static final ThreadLocal<WatchedCall> STARTING = new ThreadLocal<>();

  private final Executor threads;
  private final Consumer<Runnable> onConnect;
  private final AtomicReference<@Nullable StreamEnding> ending = new AtomicReference<>();

  /** {@code onConnect} is given what closes the call's connection. */
  WatchedCall(Executor threads, Consumer<Runnable> onConnect) {
    this.threads = threads;
    this.onConnect = onConnect;
  }

  static @Nullable WatchedCall starting() {
    return STARTING.get();
  }

  /** Returns where the client reads the response, and so calls the application's listeners. */
  Executor threads() {
    return threads;
  }

  /** Runs what calls the model, and watches the request that it sends. */
  void start(Runnable call) {
    WatchedCall outer = STARTING.get();
    STARTING.set(this);
    try {
      call.run();
    } finally {
      STARTING.set(outer);
    }
  }

  void watch(StreamEnding response, Runnable close) {
    ending.set(response);
    onConnect.accept(close);
  }

  /** A model that wraps others may try again, so a failed response must not judge the next. */
  void forget(StreamEnding failed) {
    ending.compareAndSet(failed, null);
  }

  /** Returns null if no response is being watched. */
  @Nullable StreamEnding ending() {
    return ending.get();
  }
}
