package dev.aitransport.kit;

import dev.aitransport.kit.internal.SubscriptionBuffer;
import dev.aitransport.spi.internal.InvocationContexts;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Turns callbacks into a publisher with back-pressure: while the subscriber lags, the thread that
 * pushes waits, and so stops reading the model's socket.
 *
 * @param <T> what is published
 */
public final class PushPublisher<T> implements Flow.Publisher<T> {
  private final Consumer<Emitter<T>> source;

  /** Creates a publisher that starts the source once for each subscriber. */
  public PushPublisher(Consumer<Emitter<T>> source) {
    this.source = source;
  }

  /**
   * Returns a publisher for a client that blocks. The source runs on a thread of its own, in the
   * context of the turn that subscribes; the stream completes when it returns, and fails if it
   * throws.
   */
  public static <T> PushPublisher<T> blocking(Consumer<Emitter<T>> source) {
    return new PushPublisher<>(
        out -> {
          UnaryOperator<Runnable> context = InvocationContexts.current();
          ToolLoop.blockingThreads()
              .execute(
                  () -> {
                    try {
                      InvocationContexts.run(context, () -> source.accept(out));
                      out.complete();
                    } catch (RuntimeException | Error thrown) {
                      out.fail(thrown);
                    }
                  });
        });
  }

  /**
   * The source's end of one subscription. Any thread may use it; once it is closed, nothing more is
   * published.
   *
   * @param <T> what is published
   */
  public interface Emitter<T> {
    /** Publishes an item, and waits if the buffer is full. */
    void emit(T item);

    /** Ends the stream after the buffered items. */
    void complete();

    /** Fails the stream after the buffered items. */
    void fail(Throwable failure);

    /** Sets what to do when the subscriber cancels, and does it now if it already has. */
    void onCancel(Runnable action);

    /** Returns whether the stream has ended, failed or been cancelled. */
    boolean isClosed();
  }

  @Override
  public void subscribe(Flow.Subscriber<? super T> subscriber) {
    new SubscriptionBuffer<T>(subscriber).open(source::accept);
  }
}
