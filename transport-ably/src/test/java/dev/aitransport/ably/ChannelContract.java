package dev.aitransport.ably;

import static dev.aitransport.ably.Inbox.history;
import static dev.aitransport.ably.Inbox.historyTexts;
import static dev.aitransport.ably.Inbox.say;
import static dev.aitransport.ably.Inbox.text;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.failureOf;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What sessions and encoders rely on from any {@link Channel}. */
abstract class ChannelContract {
  private static final Extras STREAMING = extras("streaming");

  private final String name = "ai:contract/é ?#%" + UUID.randomUUID();
  private final List<Channel> opened = new ArrayList<>();

  /** Returns the same client for the same id. */
  abstract Channels client(String clientId);

  @AfterEach
  void closeHandles() {
    opened.forEach(Channel::close);
  }

  @Test
  void deliversABatchInOrderToEveryoneIncludingItsWriter() {
    Channel writer = open("agent");
    List<Inbox> inboxes = List.of(Inbox.of(writer), Inbox.of(open("reader")));

    List<String> serials = get(writer.publish(List.of(text("a"), text("b"), text("c"))));

    assertThat(writer.name()).isEqualTo(name);
    assertThat(writer.clientId()).isEqualTo("agent");
    assertThat(serials).isSorted().doesNotHaveDuplicates();
    for (Inbox inbox : inboxes) {
      inbox.awaitTexts("a", "b", "c");
      assertThat(inbox.messages).extracting(WireMessage::serial).isEqualTo(serials);
      assertThat(inbox.messages)
          .allSatisfy(
              message -> {
                assertThat(message.action()).isEqualTo(Action.CREATE);
                assertThat(message.version().serial()).isEqualTo(message.serial());
                assertThat(message.clientId()).isEqualTo("agent");
                assertThat(message.name()).isEqualTo("note");
                assertThat(message.timestamp()).isPositive();
              });
    }
  }

  @Test
  void keepsEveryKindOfDataAndTheExtrasLiveAndInHistory() {
    List<JsonNode> data =
        List.of(
            TextNode.valueOf("{\"not\":\"json\"} 🌍\n\u0000"),
            TextNode.valueOf(""),
            Json.parseOrNull("{\"none\":null,\"n\":[1,2.5,12345678901234567890],\"é\":true}"),
            Json.parseOrNull("[null,{}]"),
            BinaryNode.valueOf(new byte[] {0, -1, 7}),
            MissingNode.getInstance());
    Channel writer = open("agent");
    Inbox inbox = Inbox.of(writer);

    get(
        writer.publish(
            data.stream().map(one -> new OutgoingMessage("x", one, STREAMING)).toList()));

    eventually(() -> assertThat(inbox.messages).hasSize(data.size()));
    for (List<WireMessage> read : List.of(inbox.messages, history(attached("reader"), 100))) {
      assertThat(read).extracting(WireMessage::data).isEqualTo(data);
      assertThat(read).extracting(WireMessage::extras).containsOnly(STREAMING);
    }
  }

  @Test
  void appendsGrowAMessageUnderRisingVersionsAndTheLastReplacesItsExtras() {
    Channel writer = open("agent");
    Inbox inbox = Inbox.of(open("reader"));
    String serial = get(writer.publish(List.of(streamed("", STREAMING)))).get(0);

    get(writer.append(serial, streamed("Hello ", STREAMING)));
    get(writer.append(serial, streamed("🌍", STREAMING)));
    get(writer.append(serial, streamed("", extras("complete"))));

    eventually(
        () ->
            assertThat(inbox.messages)
                .extracting(WireMessage::extras)
                .contains(extras("complete")));
    assertThat(inbox.texts()).containsExactly("Hello 🌍");
    assertThat(inbox.messages)
        .extracting(message -> message.version().serial())
        .isSorted()
        .doesNotHaveDuplicates();
    assertThat(history(attached("late"), 10))
        .singleElement()
        .satisfies(
            stored -> {
              assertThat(stored.action()).isEqualTo(Action.UPDATE);
              assertThat(stored.text()).isEqualTo("Hello 🌍");
              assertThat(stored.extras()).isEqualTo(extras("complete"));
              assertThat(stored.version().serial()).isEqualTo(inbox.last().version().serial());
            });
  }

  @Test
  void anUpdateReplacesTheDataAndKeepsTheMessageInItsPlace() {
    Channel writer = open("agent");
    Inbox inbox = Inbox.of(writer);
    String first = say(writer, "wrong");
    say(writer, "second");
    JsonNode json = Json.parseOrNull("{\"none\":null}");

    get(writer.update(first, text("right")));
    inbox.awaitTexts("right", "second");
    assertThat(historyTexts(attached("late"))).containsExactly("right", "second");

    get(writer.update(first, new OutgoingMessage(null, json, Extras.NONE)));
    eventually(() -> assertThat(inbox.last().data()).isEqualTo(json));
    assertThat(inbox.last().action()).isEqualTo(Action.UPDATE);
  }

  @Test
  void storesARepeatedIdOnce() {
    Channel writer = open("agent");
    String id = UUID.randomUUID() + ":0";
    List<OutgoingMessage> once =
        List.of(new OutgoingMessage(id, "note", TextNode.valueOf("once"), Extras.NONE));

    assertThat(get(writer.publish(once))).isEqualTo(get(writer.publish(once)));

    assertThat(historyTexts(attached("late"))).containsExactly("once");
  }

  @Test
  void historyIsPagedNewestFirstFromTheAttachPoint() {
    Channel writer = open("agent");
    get(writer.publish(Stream.of("1", "2", "3", "4", "5").map(Inbox::text).toList()));
    Channel reader = open("reader");
    Inbox inbox = Inbox.of(reader);
    say(writer, "live");
    inbox.awaitTexts("live");

    Channel.Page newest = get(reader.history(2));

    assertThat(newest.messages()).extracting(WireMessage::text).containsExactly("5", "4");
    for (int again = 0; again < 2; again++) {
      assertThat(get(newest.older()).messages())
          .extracting(WireMessage::text)
          .containsExactly("3", "2");
    }
    assertThat(history(reader, 2)).hasSize(5);
  }

  @Test
  void anEphemeralMessageIsDeliveredButNotStored() {
    Channel writer = open("agent");
    Inbox inbox = Inbox.of(writer);

    get(
        writer.publish(
            List.of(new OutgoingMessage("x", text("now").data(), Extras.NONE.asEphemeral()))));

    inbox.awaitTexts("now");
    assertThat(inbox.last().extras().isEphemeral()).isTrue();
    assertThat(history(attached("late"), 10)).isEmpty();
  }

  @Test
  void aSecondHandleOfOneClientMissesNothingAndMeetsAStreamWhole() {
    Channel first = open("agent");
    Inbox early = Inbox.of(first);
    say(first, "before");
    String serial = get(first.publish(List.of(streamed("a", STREAMING)))).get(0);
    get(first.append(serial, streamed("b", STREAMING)));
    early.awaitTexts("before", "ab");

    Channel second = open("agent");
    Inbox late = Inbox.of(second);
    assertThat(historyTexts(second)).containsExactly("before", "ab");
    get(first.append(serial, streamed("c", STREAMING)));
    early.awaitTexts("before", "abc");
    first.close();
    get(second.append(serial, streamed("d", STREAMING)));

    late.awaitTexts("abcd");
    assertThat(late.messages.get(0).action()).isEqualTo(Action.UPDATE);
    assertThat(early.texts()).containsExactly("before", "abc");
  }

  @Test
  void aNameCanBeOpenedAgainAtOnceAfterItsLastHandleCloses() {
    for (int round = 1; round <= 5; round++) {
      try (Channel channel = open("agent")) {
        Inbox inbox = Inbox.of(channel);
        assertThat(history(channel, 100)).hasSize(round - 1);
        say(channel, "round " + round);
        inbox.awaitTexts("round " + round);
        assertThat(inbox.discontinuities).hasValue(0);
      }
    }
  }

  @Test
  void refusesWhatIsTooLargeAtOnceOrByAppends() {
    Channel writer = attached("agent");
    String most = "x".repeat(writer.maxMessageSize() * 2 / 3);

    assertThat(failureOf(writer.publish(List.of(text(most), text(most)))).code())
        .isEqualTo(TransportException.TOO_LARGE);
    assertThat(failureOf(writer.append(say(writer, most), text(most))).code())
        .isEqualTo(TransportException.TOO_LARGE);
  }

  @Test
  void misuseFailsTheFutureAndNeverThrows() {
    Channel channel = attached("agent");

    assertThat(failureOf(channel.attach(new Inbox())).code())
        .isEqualTo(TransportException.INVALID_ARGUMENT);
    assertThat(failureOf(channel.publish(List.of())).isRetryable()).isFalse();
    assertThat(failureOf(channel.history(0)).isRetryable()).isFalse();
    channel.close();
    channel.close();
    assertThat(failureOf(channel.publish(List.of(text("late")))).code())
        .isEqualTo(TransportException.CLOSED);
    assertThat(failureOf(channel.history(1)).code()).isEqualTo(TransportException.CLOSED);
  }

  private Channel open(String clientId) {
    Channel channel = client(clientId).open(name);
    opened.add(channel);
    return channel;
  }

  private Channel attached(String clientId) {
    Channel channel = open(clientId);
    Inbox.of(channel);
    return channel;
  }

  private static OutgoingMessage streamed(String text, Extras extras) {
    return new OutgoingMessage(WireNames.OUTPUT, TextNode.valueOf(text), extras);
  }

  private static Extras extras(String status) {
    return Extras.of(
        Headers.of(Map.of(WireNames.STREAM, WireNames.TRUE, WireNames.STATUS, status)),
        Headers.of(Map.of("kind", "text", "n", "1")));
  }
}
