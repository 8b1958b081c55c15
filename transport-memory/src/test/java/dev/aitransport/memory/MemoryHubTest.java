package dev.aitransport.memory;

import static dev.aitransport.memory.Recorder.codeOf;
import static dev.aitransport.memory.Recorder.delta;
import static dev.aitransport.memory.Recorder.text;
import static dev.aitransport.memory.Recorder.texts;
import static dev.aitransport.memory.Recorder.withId;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MemoryHubTest {
  private final VirtualScheduler time = new VirtualScheduler();
  private final MemoryHub hub = MemoryHub.builder().scheduler(time).maxMessageSize(200).build();
  private final Channel writer = hub.client("agent").open("chat");
  private final Channel reader = hub.client(null).open("chat");
  private final Recorder live = new Recorder();

  private String publish(String text) {
    return writer.publish(List.of(text(text))).getNow(List.of()).get(0);
  }

  @Test
  void theFirstAppendOnEachAttachmentArrivesWhole() {
    reader.attach(live);
    String serial = publish("");
    writer.append(serial, delta("a"));
    writer.append(serial, delta("b"));
    Recorder late = new Recorder();
    hub.client(null).open("chat").attach(late);
    writer.append(serial, delta("c"));
    writer.append(serial, delta("d"));

    assertThat(live.heard)
        .containsExactly("CREATE ", "UPDATE a", "APPEND b", "APPEND c", "APPEND d");
    assertThat(late.heard).containsExactly("UPDATE abc", "APPEND d");
    assertThat(late.messages).extracting(WireMessage::name).containsExactly("note", null);
    assertThat(live.messages).extracting(WireMessage::clientId).containsOnly("agent");
    assertThat(live.messages.stream().map(m -> m.version().serial()).toList())
        .startsWith(serial)
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @Test
  void historyHoldsTheLatestVersionInTheOriginalPlace() {
    String first = publish("a");
    String second = publish("b");
    writer.append(first, delta("1"));
    writer.update(first, delta("x"));
    writer.append(first, delta("2"));
    hub.delete("chat", second);

    assertThat(hub.history("chat"))
        .extracting(m -> m.action() + " " + m.text())
        .containsExactly("UPDATE x2", "DELETE b");
  }

  @Test
  void extrasAreReplacedWholeUnlessAChangeHasNone() {
    Extras before = Extras.of(Headers.EMPTY.with("a", "1"), Headers.EMPTY);
    Extras after = Extras.of(Headers.EMPTY, Headers.EMPTY.with("b", "2"));
    reader.attach(live);
    String serial =
        writer
            .publish(List.of(new OutgoingMessage("n", TextNode.valueOf(""), before)))
            .join()
            .get(0);
    writer.append(serial, delta("x"));
    writer.append(serial, new OutgoingMessage(null, TextNode.valueOf("y"), after));

    assertThat(live.messages)
        .extracting(WireMessage::extras)
        .containsExactly(before, before, after);
  }

  @Test
  void anEphemeralMessageIsDeliveredButNotStored() {
    reader.attach(live);
    writer.publish(
        List.of(new OutgoingMessage("n", TextNode.valueOf("x"), Extras.NONE.asEphemeral())));

    assertThat(live.heard).containsExactly("CREATE x");
    assertThat(hub.history("chat")).isEmpty();
  }

  @Test
  void aRepeatedIdGivesTheOriginalSerialsForTwoMinutes() {
    List<OutgoingMessage> batch = List.of(withId("b:0", "x"), withId("b:1", "y"));
    List<String> serials = writer.publish(batch).join();
    time.advance(Duration.ofSeconds(119));
    assertThat(writer.publish(batch).join()).isEqualTo(serials);
    time.advance(Duration.ofSeconds(2));
    assertThat(writer.publish(batch).join()).doesNotContainAnyElementsOf(serials);
    assertThat(hub.history("chat")).hasSize(4);
  }

  @Test
  void theSizeLimitCoversAMessageWithItsAppendsAndABatchAsAWhole() {
    String serial = publish("é".repeat(95));
    assertThat(codeOf(writer.append(serial, delta("x")))).isZero();
    assertThat(codeOf(writer.append(serial, delta("x")))).isEqualTo(40009);
    assertThat(codeOf(writer.publish(List.of(text("x".repeat(95)), text("x".repeat(95))))))
        .isEqualTo(40009);
    assertThat(texts(hub.history("chat"))).containsExactly("é".repeat(95) + "x");
  }

  @Test
  void invalidCallsFailWithAblysCodes() {
    OutgoingMessage object =
        new OutgoingMessage("n", JsonNodeFactory.instance.objectNode(), Extras.NONE);
    String serial = writer.publish(List.of(object)).join().get(0);

    assertThat(codeOf(writer.append(serial, delta("x")))).isEqualTo(40000);
    assertThat(codeOf(writer.append("unknown", delta("x")))).isEqualTo(40400);
    assertThat(codeOf(writer.publish(List.of()))).isEqualTo(40003);
    assertThat(codeOf(writer.publish(List.of(withId("a", ""), withId("b", ""))))).isEqualTo(40031);
    assertThat(
            codeOf(
                writer.publish(List.of(new OutgoingMessage("n", IntNode.valueOf(1), Extras.NONE)))))
        .isEqualTo(40013);
    assertThat(codeOf(reader.history(10))).isEqualTo(TransportException.NOT_ATTACHED);
    reader.attach(live);
    assertThat(codeOf(reader.attach(live))).isEqualTo(40003);
    assertThat(codeOf(reader.history(1001))).isEqualTo(40003);
    writer.close();
    assertThat(codeOf(writer.publish(List.of(text(""))))).isEqualTo(TransportException.CLOSED);
  }

  @Test
  void historyPagesBackFromTheAttachPoint() {
    List.of("1", "2", "3").forEach(this::publish);
    reader.attach(live);
    publish("4");

    Channel.Page newest = reader.history(2).join();
    Channel.Page oldest = newest.older().join();
    assertThat(texts(newest.messages())).containsExactly("3", "2");
    assertThat(newest.hasOlder()).isTrue();
    assertThat(texts(oldest.messages())).containsExactly("1");
    assertThat(oldest.hasOlder()).isFalse();
  }

  @Test
  void historyCoversAGapOnceItIsReported() {
    reader.attach(live);
    String serial = publish("");
    writer.append(serial, delta("a"));
    hub.forceDiscontinuity("chat", Duration.ofSeconds(1));
    writer.append(serial, delta("b"));
    publish("missed");
    time.advance(Duration.ofSeconds(1));
    writer.append(serial, delta("c"));

    assertThat(live.heard).containsExactly("CREATE ", "UPDATE a", "gap", "UPDATE abc");
    assertThat(texts(reader.history(10).join().messages())).containsExactly("missed", "abc");
  }

  @Test
  void aListenerThatWritesOrThrowsKeepsEveryReadersOrder() {
    List<String> echoed = new ArrayList<>();
    writer.attach(
        message -> {
          if (message.text().equals("ping")) {
            publish("pong");
          }
          echoed.add(message.text());
          throw new IllegalStateException();
        });
    reader.attach(live);
    publish("ping");

    assertThat(echoed).containsExactly("ping", "pong");
    assertThat(texts(live.messages)).containsExactly("ping", "pong");
  }

  @Test
  void concurrentWritersAreDeliveredOneAtATimeInSerialOrder() throws InterruptedException {
    reader.attach(live);
    List<Thread> threads =
        Stream.generate(() -> new Thread(() -> IntStream.range(0, 2000).forEach(i -> publish("x"))))
            .limit(4)
            .toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }

    assertThat(live.messages.stream().map(WireMessage::serial).toList()).hasSize(8000).isSorted();
  }

  @Test
  void historyIsAvailableAsSoonAsAnAttachCompletesOnABusyChannel() {
    MemoryHub busy = MemoryHub.builder().retainMessages(1).build();
    Channel flood = busy.client(null).open("chat");
    Thread publisher =
        new Thread(
            () -> IntStream.range(0, 50_000).forEach(i -> flood.publish(List.of(text("x")))));
    publisher.start();
    do {
      try (Channel joiner = busy.client(null).open("chat")) {
        assertThat(joiner.attach(message -> {}).thenCompose(attached -> joiner.history(1)))
            .succeedsWithin(Duration.ofMinutes(1));
      }
    } while (publisher.isAlive());
  }

  @Test
  void aWriteTakesOneRoundTripAndClosingLeavesNoTimer() {
    MemoryHub slow = MemoryHub.builder().scheduler(time).roundTrip(Duration.ofMillis(100)).build();
    Channel channel = slow.client(null).open("chat");
    time.await(channel.attach(live));
    time.await(channel.publish(List.of(text("x"))));
    assertThat(time.nanoTime()).isEqualTo(200_000_000);
    assertThat(live.heard).containsExactly("CREATE x");

    slow.forceDiscontinuity("chat");
    slow.forceDiscontinuity("chat", Duration.ofSeconds(1));
    assertThat(slow.listenerCount("chat")).isOne();
    channel.close();
    assertThat(slow.listenerCount()).isZero();
    assertThat(time.pendingTimers()).isZero();
  }

  @Test
  void closingDuringAnAttachFailsItAndLeavesNoListener() {
    MemoryHub slow = MemoryHub.builder().scheduler(time).latency(Duration.ofMillis(10)).build();
    Channel channel = slow.client(null).open("chat");
    CompletableFuture<Void> attached = channel.attach(live);
    channel.close();
    time.advance(Duration.ofSeconds(1));

    assertThat(codeOf(attached)).isEqualTo(TransportException.CLOSED);
    assertThat(slow.listenerCount()).isZero();
  }

  @Test
  void aFailedListenerHearsNothingMore() {
    reader.attach(live);
    hub.failListeners("chat", new TransportException(40160, "revoked"));
    publish("x");

    assertThat(live.heard).containsExactly("failed 40160");
  }

  @Test
  void retentionForgetsOldMessagesAndIdleChannelsButNotOpenOnes() {
    MemoryHub small = MemoryHub.builder().retainMessages(2).retainIdleChannels(1).build();
    small.client(null).open("open").publish(List.of(text("1"), text("2"), text("3")));
    for (String name : List.of("older", "newer")) {
      try (Channel channel = small.client(null).open(name)) {
        channel.publish(List.of(text(name)));
      }
    }

    assertThat(small.history("older")).isEmpty();
    assertThat(small.history("newer")).hasSize(1);
    assertThat(texts(small.history("open"))).containsExactly("2", "3");
    small.dropMessages("open");
    assertThat(small.history("open")).isEmpty();
  }
}
