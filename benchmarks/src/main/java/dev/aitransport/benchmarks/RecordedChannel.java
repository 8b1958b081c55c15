package dev.aitransport.benchmarks;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A channel that costs nothing: it has a fixed history, and acknowledges and drops every write. */
final class RecordedChannel implements Channel {
  static final String NAME = "ai:benchmark";

  private static final CompletableFuture<Void> DONE = CompletableFuture.allOf();

  private final List<WireMessage> newestFirst;
  private Listener listener = message -> {};
  private long characters;

  RecordedChannel(List<WireMessage> history) {
    newestFirst = new ArrayList<>(history);
    Collections.reverse(newestFirst);
  }

  void deliver(WireMessage message) {
    listener.onMessage(message);
  }

  long charactersAppended() {
    return characters;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String clientId() {
    return "reader";
  }

  @Override
  public CompletableFuture<Void> attach(Listener added) {
    listener = added;
    return DONE;
  }

  @Override
  public CompletableFuture<Page> history(int pageSize) {
    return new Slice(List.of(), newestFirst, pageSize).older();
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    return CompletableFuture.completedFuture(Collections.nCopies(messages.size(), "serial"));
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    characters += change.data().asText().length();
    return DONE;
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return DONE;
  }

  @Override
  public void close() {}

  private record Slice(List<WireMessage> messages, List<WireMessage> rest, int size)
      implements Page {
    @Override
    public boolean hasOlder() {
      return !rest.isEmpty();
    }

    @Override
    public CompletableFuture<Page> older() {
      int end = Math.min(size, rest.size());
      return CompletableFuture.completedFuture(
          new Slice(rest.subList(0, end), rest.subList(end, rest.size()), size));
    }
  }
}
