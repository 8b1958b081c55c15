package dev.aitransport.ably.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteQueueTest {
  private static final Duration TEN_SECONDS = Duration.ofSeconds(10);
  private static final long SECOND = 1_000_000_000;

  private final VirtualScheduler time = new VirtualScheduler();

  @Test
  void tenStreamsShareAChannelEvenlyAndNoSecondExceedsItsLimit() {
    WriteQueue.Lane lane = queue(50, 0).newLane();
    List<Sender> streams = Stream.generate(() -> new Sender(lane)).limit(10).toList();

    run(streams, TEN_SECONDS);

    assertThat(streams).allSatisfy(stream -> assertThat(stream.sent).hasSizeBetween(40, 42));
    assertThat(busiestSecond(streams)).isLessThanOrEqualTo(50);
  }

  @Test
  void channelsShareAConnectionEvenlyHoweverManyStreamsEachHas() {
    WriteQueue queue = queue(50, 50);
    WriteQueue.Lane crowded = queue.newLane();
    Sender alone = new Sender(queue.newLane());
    List<Sender> all = new ArrayList<>(List.of(alone));
    IntStream.range(0, 9).forEach(i -> all.add(new Sender(crowded)));

    run(all, TEN_SECONDS);

    assertThat(alone.sent).hasSizeBetween(195, 210);
    assertThat(busiestSecond(all)).isLessThanOrEqualTo(50);
  }

  @Test
  void aBatchCountsAsItsMessagesAndIsNotStarvedBySingleOnes() {
    WriteQueue queue = queue(50, 50);
    Sender batches = new Sender(queue.newLane());
    batches.messages = 16;
    Sender singles = new Sender(queue.newLane());

    run(List.of(singles, batches), TEN_SECONDS);

    assertThat(batches.sent.size() + singles.sent.size()).isBetween(250, 420);
    assertThat(batches.sent.size() / 16).isGreaterThan(10);
    assertThat(singles.sent).hasSizeGreaterThan(10);
  }

  @Test
  void largeWritesStayWithinAChannelsBandwidth() {
    Sender fragments = new Sender(queue(50, 0).newLane());
    fragments.bytes = 64 * 1024;

    run(List.of(fragments), TEN_SECONDS);

    assertThat(busiestSecond(List.of(fragments))).isBetween(10, 16);
  }

  @Test
  void aWriteThatNeverTouchesTheConnectionDoesNotSpendItsBudget() {
    WriteQueue queue = queue(50, 50);
    Sender unechoed = new Sender(queue.newLane());
    unechoed.usesConnection = false;
    Sender echoed = new Sender(queue.newLane());

    run(List.of(unechoed, echoed), TEN_SECONDS);

    assertThat(unechoed.sent).hasSizeGreaterThan(400);
    assertThat(echoed.sent).hasSizeGreaterThan(400);
  }

  @Test
  void otherPublishersDeliveriesTakeUpToHalfOfTheConnection() {
    WriteQueue queue = queue(0, 50);
    Sender ours = new Sender(queue.newLane());
    IntStream.range(0, 1000)
        .forEach(i -> time.schedule(queue::countDelivery, Duration.ofMillis(10L * i)));

    run(List.of(ours), TEN_SECONDS);

    assertThat(ours.sent).hasSizeBetween(190, 220);
  }

  @Test
  void withoutLimitsNothingWaits() {
    Sender stream = new Sender(queue(0, 0).newLane());

    run(List.of(stream), Duration.ofSeconds(1));

    assertThat(stream.sent).hasSize(1001);
  }

  @ParameterizedTest
  @ValueSource(ints = {42911, 42913})
  void aRateErrorSlowsWhatItConcernsAndThePaceRecovers(int code) {
    WriteQueue queue = queue(50, 50);
    Sender refused = new Sender(queue.newLane());
    refused.failure = new TransportException(code, "Slow down");
    run(List.of(refused), Duration.ofSeconds(3));
    assertThat(refused.sent).hasSizeLessThan(30);
    refused.stopped = true;

    Sender other = new Sender(queue.newLane());
    run(List.of(other), Duration.ofSeconds(2));
    assertThat(other.sent.size() < 20).isEqualTo(code == 42911);

    time.advance(Duration.ofSeconds(30));
    other.sent.clear();
    time.advance(TEN_SECONDS);
    assertThat(other.sent).hasSizeGreaterThanOrEqualTo(400);
  }

  @Test
  void writesAreHeldWhileNoneMayFlyAndAbandonedOnesAreNeverSent() {
    WriteQueue queue = new WriteQueue(time, 0, 0);
    WriteQueue.Lane lane = queue.newLane();
    List<Sender> all = List.of(new Sender(lane), new Sender(lane), new Sender(lane));
    run(all, TEN_SECONDS);
    all.get(0).stopped = true;

    queue.allowInFlight(1);

    assertThat(all).extracting(sender -> sender.sent.size()).containsExactly(0, 1, 0);
    all.forEach(sender -> sender.stopped = true);
    time.advance(TEN_SECONDS);
    assertThat(time.pendingTimers()).isZero();
  }

  private WriteQueue queue(int channelRate, int connectionRate) {
    WriteQueue queue = new WriteQueue(time, channelRate, connectionRate);
    queue.allowInFlight(Integer.MAX_VALUE);
    return queue;
  }

  private void run(List<Sender> senders, Duration duration) {
    senders.forEach(sender -> sender.lane.add(sender));
    time.advance(duration);
  }

  private static int busiestSecond(List<Sender> senders) {
    List<Long> times = senders.stream().flatMap(sender -> sender.sent.stream()).toList();
    return times.stream()
        .mapToInt(from -> (int) times.stream().filter(t -> t >= from && t <= from + SECOND).count())
        .max()
        .orElseThrow();
  }

  /** Like a stream, it has one write waiting at a time. Each is answered in a millisecond. */
  private final class Sender implements WriteQueue.Job {
    final WriteQueue.Lane lane;
    final List<Long> sent = new ArrayList<>();
    int messages = 1;
    int bytes = 100;
    boolean usesConnection = true;
    boolean stopped;
    TransportException failure;

    Sender(WriteQueue.Lane lane) {
      this.lane = lane;
    }

    @Override
    public int messages() {
      return messages;
    }

    @Override
    public int bytes() {
      return bytes;
    }

    @Override
    public boolean usesConnection() {
      return usesConnection;
    }

    @Override
    public boolean isAbandoned() {
      return stopped;
    }

    @Override
    public CompletableFuture<?> send() {
      sent.addAll(Collections.nCopies(messages, time.nanoTime()));
      time.schedule(() -> lane.add(this), Duration.ofMillis(1));
      return failure == null
          ? CompletableFuture.completedFuture(null)
          : CompletableFuture.failedFuture(failure);
    }
  }
}
