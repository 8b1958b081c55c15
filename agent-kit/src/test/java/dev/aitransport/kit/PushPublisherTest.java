package dev.aitransport.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PushPublisherTest {
  private final Recorder recorder = new Recorder();
  private final CompletableFuture<PushPublisher.Emitter<Integer>> source =
      new CompletableFuture<>();

  private static final class Recorder implements Flow.Subscriber<Integer> {
    final List<Integer> items = Collections.synchronizedList(new ArrayList<>());
    final CompletableFuture<Void> end = new CompletableFuture<>();
    Flow.Subscription subscription;

    @Override
    public void onSubscribe(Flow.Subscription given) {
      subscription = given;
    }

    @Override
    public void onNext(Integer item) {
      items.add(item);
    }

    @Override
    public void onError(Throwable failure) {
      end.completeExceptionally(failure);
    }

    @Override
    public void onComplete() {
      end.complete(null);
    }
  }

  private PushPublisher.Emitter<Integer> subscribe() {
    new PushPublisher<Integer>(source::complete).subscribe(recorder);
    return source.join();
  }

  private static Thread pushUntilItWaits(Runnable push) {
    Thread pusher = new Thread(push);
    pusher.start();
    while (pusher.getState() != Thread.State.WAITING && pusher.isAlive()) {
      Thread.onSpinWait();
    }
    return pusher;
  }

  @Test
  void aLaggingSubscriberHoldsThePusherBackAndLosesNothing() throws Exception {
    PushPublisher.Emitter<Integer> emitter = subscribe();
    AtomicInteger pushed = new AtomicInteger();
    pushUntilItWaits(
        () -> {
          IntStream.range(0, 5000).forEach(i -> emitter.emit(pushed.getAndIncrement()));
          emitter.complete();
        });
    assertThat(pushed.get()).isLessThanOrEqualTo(256);

    recorder.subscription.request(Long.MAX_VALUE);
    recorder.subscription.request(Long.MAX_VALUE);
    recorder.end.get(60, TimeUnit.SECONDS);
    assertThat(recorder.items).isEqualTo(IntStream.range(0, 5000).boxed().toList());
  }

  @Test
  void cancellingFreesAWaitingPusherAndStopsTheSource() throws Exception {
    PushPublisher.Emitter<Integer> emitter = subscribe();
    AtomicInteger stops = new AtomicInteger();
    emitter.onCancel(stops::incrementAndGet);
    Thread pusher = pushUntilItWaits(() -> IntStream.range(0, 5000).forEach(emitter::emit));

    recorder.subscription.cancel();
    recorder.subscription.cancel();
    pusher.join(60_000);
    emitter.complete();
    recorder.subscription.request(1);

    assertThat(pusher.isAlive()).isFalse();
    assertThat(stops).hasValue(1);
    assertThat(recorder.items).isEmpty();
    assertThat(recorder.end).isNotDone();
  }

  @Test
  void aStopActionThatComesAfterTheCancelRunsAtOnce() {
    PushPublisher.Emitter<Integer> emitter = subscribe();
    recorder.subscription.cancel();
    AtomicInteger stops = new AtomicInteger();
    emitter.onCancel(stops::incrementAndGet);
    assertThat(stops).hasValue(1);
  }

  @Test
  void aFailureFollowsWhatWasReceivedBeforeIt() {
    PushPublisher.Emitter<Integer> emitter = subscribe();
    emitter.emit(1);
    emitter.fail(new IllegalStateException("dropped"));
    emitter.emit(2);
    assertThat(recorder.end).isNotDone();

    recorder.subscription.request(5);
    assertThat(recorder.items).containsExactly(1);
    assertThatThrownBy(recorder.end::join).hasRootCauseMessage("dropped");
  }

  @Test
  void aSourceThatPushesWhileSubscribingIsBoundedWithoutDeadlock() {
    new PushPublisher<Integer>(emitter -> IntStream.range(0, 200_000).forEach(emitter::emit))
        .subscribe(recorder);
    recorder.subscription.request(Long.MAX_VALUE);
    assertThat(recorder.items).hasSize(100_001);
    assertThatThrownBy(recorder.end::join).hasMessageContaining("cannot be slowed");
  }

  @Test
  void requestingNothingIsAnError() {
    subscribe().emit(1);
    recorder.subscription.request(0);
    assertThatThrownBy(recorder.end::join).hasCauseInstanceOf(IllegalArgumentException.class);
  }
}
