package dev.aitransport.memory;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A listener that notes what it hears, and the messages that these tests send. */
final class Recorder implements Channel.Listener {
  final List<WireMessage> messages = new ArrayList<>();
  final List<String> heard = new ArrayList<>();

  static OutgoingMessage text(String text) {
    return new OutgoingMessage("note", TextNode.valueOf(text), Extras.NONE);
  }

  static OutgoingMessage withId(String id, String text) {
    return new OutgoingMessage(id, "note", TextNode.valueOf(text), Extras.NONE);
  }

  static OutgoingMessage delta(String text) {
    return new OutgoingMessage(null, TextNode.valueOf(text), Extras.NONE);
  }

  static List<String> texts(List<WireMessage> messages) {
    return messages.stream().map(WireMessage::text).toList();
  }

  /** Returns the code that a future has already failed with, or 0 if it succeeded. */
  static int codeOf(CompletableFuture<?> future) {
    assertThat(future).isDone();
    return future
        .handle((value, thrown) -> thrown == null ? 0 : ((TransportException) thrown).code())
        .join();
  }

  @Override
  public void onMessage(WireMessage message) {
    messages.add(message);
    heard.add(message.action() + " " + message.text());
  }

  @Override
  public void onDiscontinuity() {
    heard.add("gap");
  }

  @Override
  public void onFailure(TransportException cause) {
    heard.add("failed " + cause.code());
  }
}
