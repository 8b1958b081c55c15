package dev.aitransport.ably;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** A listener that keeps what it is told. */
class Inbox implements Channel.Listener {
  final List<WireMessage> messages = new CopyOnWriteArrayList<>();
  final AtomicInteger discontinuities = new AtomicInteger();
  final CompletableFuture<TransportException> failure = new CompletableFuture<>();

  static Inbox of(Channel channel) {
    Inbox inbox = new Inbox();
    Waits.get(channel.attach(inbox));
    return inbox;
  }

  static OutgoingMessage text(String text) {
    return new OutgoingMessage("note", TextNode.valueOf(text), Extras.NONE);
  }

  /** Publishes text and returns its serial. */
  static String say(Channel channel, String text) {
    return Waits.get(channel.publish(List.of(text(text)))).get(0);
  }

  /** Returns all of history, oldest first. */
  static List<WireMessage> history(Channel channel, int pageSize) {
    Channel.Page page = Waits.get(channel.history(pageSize));
    List<WireMessage> all = new ArrayList<>(page.messages());
    while (page.hasOlder()) {
      page = Waits.get(page.older());
      all.addAll(page.messages());
    }
    Collections.reverse(all);
    return all;
  }

  static List<String> historyTexts(Channel channel) {
    return history(channel, 100).stream().map(WireMessage::text).toList();
  }

  @Override
  public void onMessage(WireMessage message) {
    messages.add(message);
  }

  @Override
  public void onDiscontinuity() {
    discontinuities.incrementAndGet();
  }

  @Override
  public void onFailure(TransportException cause) {
    failure.complete(cause);
  }

  /** Returns each message's text as its deliveries leave it, in serial order. */
  List<String> texts() {
    Map<String, String> texts = new TreeMap<>();
    for (WireMessage message : messages) {
      boolean appended = message.action() == WireMessage.Action.APPEND;
      texts.merge(message.serial(), message.text(), (old, now) -> appended ? old + now : now);
    }
    return List.copyOf(texts.values());
  }

  void awaitTexts(String... expected) {
    Waits.eventually(() -> assertThat(texts()).containsExactly(expected));
  }

  WireMessage last() {
    return messages.get(messages.size() - 1);
  }
}
