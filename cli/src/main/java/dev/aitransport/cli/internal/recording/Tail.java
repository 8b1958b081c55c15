package dev.aitransport.cli.internal.recording;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Joins history and live deliveries into one sequence, with no gap and no repeat. */
final class Tail implements Channel.Listener {
  private static final int PAGE_SIZE = 1000;
  private static final int FETCH_TRIES = 6;

  private final Channel channel;
  private final Predicate<WireMessage> output;
  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
  private final Map<String, String> printedVersions = new HashMap<>();
  private boolean over;

  /** The output returns false to end the tail. */
  Tail(Channel channel, Predicate<WireMessage> output) {
    this.channel = channel;
    this.output = output;
  }

  @Override
  public void onMessage(WireMessage message) {
    tasks.add(() -> print(message));
  }

  @Override
  public void onDiscontinuity() {
    tasks.add(this::catchUp);
  }

  @Override
  public void onFailure(TransportException cause) {
    tasks.add(
        () -> {
          throw cause;
        });
  }

  /** Ends {@link #follow} after what has been delivered so far. */
  void stop() {
    tasks.add(() -> over = true);
  }

  /** Prints the history and then each delivery, on the calling thread. */
  void follow() throws InterruptedException {
    catchUp();
    while (!over) {
      tasks.take().run();
    }
  }

  /** Prints whatever history holds that has not been printed. */
  void catchUp() {
    Channel.Page page = fetch(() -> channel.history(PAGE_SIZE));
    List<WireMessage> history = new ArrayList<>(page.messages());
    while (page.hasOlder()) {
      page = fetch(page::older);
      history.addAll(page.messages());
    }
    Collections.reverse(history);
    history.forEach(this::print);
  }

  private static Channel.Page fetch(Supplier<CompletableFuture<Channel.Page>> request) {
    for (int tries = 1; ; tries++) {
      try {
        return request.get().join();
      } catch (CompletionException thrown) {
        TransportException cause =
            Failures.of(thrown, TransportException.HISTORY_FAILED, "Fetching history");
        boolean passing = cause.isRetryable() || cause.code() == TransportException.HISTORY_FAILED;
        if (!passing || tries == FETCH_TRIES) {
          throw cause;
        }
        Futures.delay(Futures.backoff(tries, Scheduler.shared()), Scheduler.shared()).join();
      }
    }
  }

  private void print(WireMessage message) {
    String version = message.version().serial();
    String printed = printedVersions.get(message.serial());
    if (!over && (printed == null || version.compareTo(printed) > 0)) {
      printedVersions.put(message.serial(), version);
      over = !output.test(message);
    }
  }
}
