package dev.aitransport.spi;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** A channel whose writes wait until a test answers them, on a clock that a test turns. */
final class ManualChannel implements ChannelWriter, Scheduler {
  /** One write, described as its kind, then each message's kind or status and data. */
  record Write(
      String description,
      List<OutgoingMessage> messages,
      Runnable succeed,
      CompletableFuture<?> future) {}

  private record Timer(long due, Runnable task) {}

  final List<Write> writes = new ArrayList<>();
  int maxMessageSize = 65_536;
  boolean mayRepeatAppends;
  private final List<Timer> timers = new ArrayList<>();
  private long now;
  private int answered;
  private int serials;

  EncoderCore core() {
    return EncoderCore.create(
        this,
        Headers.of(Map.of("run-id", "r", "codec-message-id", "m")),
        EncoderOptions.defaults().withScheduler(this));
  }

  List<String> unanswered() {
    return writes.subList(answered, writes.size()).stream().map(Write::description).toList();
  }

  void accept() {
    writes.get(answered++).succeed().run();
  }

  void acceptAll() {
    while (answered < writes.size()) {
      accept();
    }
  }

  void refuse(int code) {
    writes.get(answered++).future().completeExceptionally(new TransportException(code, "refused"));
  }

  Write ignore() {
    return writes.get(answered++);
  }

  void pass(long millis) {
    long end = now + millis * 1_000_000;
    for (Optional<Timer> next = dueBy(end); next.isPresent(); next = dueBy(end)) {
      timers.remove(next.get());
      now = next.get().due();
      next.get().task().run();
    }
    now = end;
  }

  private Optional<Timer> dueBy(long end) {
    return timers.stream()
        .filter(timer -> timer.due() <= end)
        .min(Comparator.comparingLong(Timer::due));
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    CompletableFuture<List<String>> future = new CompletableFuture<>();
    String kinds =
        messages.stream()
            .map(message -> message.extras().codec().get("kind"))
            .collect(Collectors.joining(" "));
    writes.add(
        new Write(
            "publish " + kinds,
            messages,
            () -> future.complete(messages.stream().map(message -> "s" + serials++).toList()),
            future));
    return future;
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    return change("append", change);
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return change("update", change);
  }

  private CompletableFuture<Void> change(String kind, OutgoingMessage change) {
    CompletableFuture<Void> future = new CompletableFuture<>();
    String description =
        kind + " '" + change.data().asText() + "' " + change.extras().transport().get("status");
    writes.add(new Write(description, List.of(change), () -> future.complete(null), future));
    return future;
  }

  @Override
  public int maxMessageSize() {
    return maxMessageSize;
  }

  @Override
  public boolean mayRepeatAppends() {
    return mayRepeatAppends;
  }

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public long currentTimeMillis() {
    return now / 1_000_000;
  }

  @Override
  public Registration schedule(Runnable task, Duration delay) {
    Timer timer = new Timer(now + delay.toNanos(), task);
    timers.add(timer);
    return () -> timers.remove(timer);
  }

  @Override
  public void execute(Runnable task) {
    schedule(task, Duration.ZERO);
  }
}
