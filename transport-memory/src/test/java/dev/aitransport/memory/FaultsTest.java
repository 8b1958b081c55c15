package dev.aitransport.memory;

import static dev.aitransport.memory.Recorder.codeOf;
import static dev.aitransport.memory.Recorder.delta;
import static dev.aitransport.memory.Recorder.text;
import static dev.aitransport.memory.Recorder.texts;
import static dev.aitransport.memory.Recorder.withId;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultsTest {
  private final VirtualScheduler time = new VirtualScheduler();
  private final MemoryHub hub = MemoryHub.builder().scheduler(time).build();
  private final Channel channel = hub.client("agent").open("chat");
  private final Recorder live = new Recorder();
  private String serial;

  @BeforeEach
  void openAStream() {
    channel.attach(live);
    serial = channel.publish(List.of(text(""))).join().get(0);
    channel.append(serial, delta("a"));
    live.heard.clear();
  }

  @ParameterizedTest
  @CsvSource({
    "REFUSE_APPEND, 42910, a, 0",
    "REFUSE_WRITE, 0, ab, 42910",
    "SERVER_ERROR, 50300, a, 50300",
    "FAIL_AFTER_APPLY, 50000, ab, 50000",
    "REPEAT_APPEND, 0, abb, 0",
    "APPENDS_DISABLED, 93002, a, 0"
  })
  void writeFaults(Fault fault, int appendCode, String stored, int publishCode) {
    hub.setFaults(Faults.none().with(fault));

    assertThat(codeOf(channel.append(serial, delta("b")))).isEqualTo(appendCode);
    assertThat(texts(hub.history("chat"))).containsExactly(stored);
    assertThat(codeOf(channel.publish(List.of(text("x"))))).isEqualTo(publishCode);
    assertThat(channel.mayRepeatAppends()).isEqualTo(fault == Fault.REPEAT_APPEND);
  }

  @ParameterizedTest
  @CsvSource({
    "APPEND_AS_UPDATE, UPDATE ab|UPDATE abc",
    "MERGE_APPENDS, APPEND bc",
    "REPEAT_DELIVERY, APPEND b|APPEND b|APPEND c|APPEND c",
    "LOSE_CONTINUITY, gap"
  })
  void deliveryFaults(Fault fault, String heard) {
    hub.setFaults(Faults.none().with(fault));
    channel.append(serial, delta("b"));
    channel.append(serial, delta("c"));
    time.advance(Duration.ofSeconds(1));

    assertThat(String.join("|", live.heard)).isEqualTo(heard);
  }

  @Test
  void anUnansweredWriteStaysSoAfterTheFaultHasGone() {
    hub.setFaults(Faults.none().with(Fault.NO_ANSWER));
    List<CompletableFuture<?>> writes = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      writes.add(channel.publish(List.of(text("x"))));
      writes.add(channel.append(serial, delta("b")));
      writes.add(channel.update(serial, delta("c")));
    }

    hub.setFaults(Faults.none());
    time.await(channel.append(serial, delta("d")));
    time.advance(Duration.ofDays(1));

    assertThat(writes).noneMatch(CompletableFuture::isDone);
    assertThat(time.pendingTimers()).isZero();
  }

  @Test
  void someUnansweredWritesAreApplied() {
    hub.setFaults(Faults.none().with(Fault.NO_ANSWER));
    for (int i = 0; i < 40; i++) {
      assertThat(channel.append(serial, delta("b"))).isNotDone();
    }
    assertThat(live.heard).hasSizeBetween(5, 35);
  }

  @Test
  void changesAreDeduplicatedByIdUnlessSwitchedOff() {
    channel.append(serial, withId("1", "b"));
    channel.append(serial, withId("1", "b"));
    assertThat(live.heard).hasSize(1);
    hub.setFaults(Faults.none().with(Fault.NO_CHANGE_DEDUPLICATION));
    channel.append(serial, withId("1", "b"));
    assertThat(live.heard).hasSize(2);
  }

  @Test
  void aTestCanRefuseAnAppendAndLetTheNextThrough() {
    VirtualScheduler clock = new VirtualScheduler();
    MemoryHub slow = MemoryHub.builder().scheduler(clock).roundTrip(Duration.ofMillis(80)).build();
    Channel chat = slow.client("agent").open("ai:chat");
    String reply = clock.await(chat.publish(List.of(text("Hello")))).get(0);

    slow.setFaults(Faults.seeded(7).with(Fault.REFUSE_APPEND));
    assertThatThrownBy(() -> clock.await(chat.append(reply, delta(" lost"))))
        .isInstanceOf(TransportException.class);
    slow.setFaults(Faults.none());
    clock.await(chat.append(reply, delta(" world")));

    assertThat(slow.history("ai:chat").get(0).text()).isEqualTo("Hello world");
    assertThat(clock.pendingTimers()).isZero();
  }

  @Test
  void aFailedPageCanBeFetchedAgain() {
    hub.setFaults(Faults.none().with(Fault.FAIL_HISTORY));
    assertThat(codeOf(channel.history(1))).isEqualTo(50300);
    hub.setFaults(Faults.none());
    assertThat(codeOf(channel.history(1))).isZero();
  }

  @Test
  void theRateLimitAllowsABurstAndThenItsRate() {
    hub.setFaults(Faults.none().withRateLimit(50));
    IntStream.range(0, 50)
        .forEach(i -> assertThat(codeOf(channel.append(serial, delta("b")))).isZero());
    assertThat(codeOf(channel.append(serial, delta("b")))).isEqualTo(42913);
    time.advance(Duration.ofMillis(20));
    assertThat(codeOf(channel.append(serial, delta("b")))).isZero();
    assertThat(codeOf(channel.append(serial, delta("b")))).isEqualTo(42913);
  }

  @Test
  void aProbabilityOutOfRangeIsRefused() {
    assertThatThrownBy(() -> Faults.none().with(Fault.NO_ANSWER, Double.NaN))
        .hasMessageContaining("from 0 to 1");
  }

  @Test
  void aSeedDecidesEverything() {
    assertThat(chaos(1)).isEqualTo(chaos(1)).isNotEqualTo(chaos(2));
  }

  @Test
  void underAllFaultsAnAppendAlwaysExtendsWhatTheReaderHas() {
    for (int seed = 0; seed < 50; seed++) {
      String version = "";
      String shown = "";
      Outcome outcome = chaos(seed);
      for (WireMessage message : outcome.delivered()) {
        assertThat(message.version().serial()).isGreaterThanOrEqualTo(version);
        if (!message.version().serial().equals(version)) {
          version = message.version().serial();
          shown = (message.action() == WireMessage.Action.APPEND ? shown : "") + message.text();
          assertThat(outcome.stored()).as("seed %d", seed).startsWith(shown);
        }
      }
      assertThat(shown).isNotEmpty();
    }
  }

  private record Outcome(List<WireMessage> delivered, String stored) {}

  private static Outcome chaos(long seed) {
    VirtualScheduler clock = new VirtualScheduler();
    MemoryHub faulty = MemoryHub.builder().scheduler(clock).latency(Duration.ofMillis(5)).build();
    Channel handle = faulty.client(null).open("chat");
    Recorder recorder = new Recorder();
    clock.await(handle.attach(recorder));
    String stream = clock.await(handle.publish(List.of(text("")))).get(0);
    Faults faults = Faults.seeded(seed).withJitter(Duration.ofMillis(30)).withRateLimit(50);
    for (Fault fault : Fault.values()) {
      faults = faults.with(fault, 0.05);
    }
    faulty.setFaults(faults);
    for (int i = 0; i < 200; i++) {
      handle.append(stream, delta(i + " "));
      clock.advance(Duration.ofMillis(15));
    }
    clock.advance(Duration.ofSeconds(5));
    return new Outcome(recorder.messages, faulty.history("chat").get(0).text());
  }
}
