package dev.aitransport.cli.internal.recording;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A read-only channel that delivers a recording as it attaches, and has no other history. */
final class RecordedChannel implements Channel, Channel.Page {
  private final List<WireMessage> recording;

  RecordedChannel(List<WireMessage> recording) {
    this.recording = recording;
  }

  @Override
  public String name() {
    return "replay";
  }

  @Override
  public @Nullable String clientId() {
    return null;
  }

  @Override
  public CompletableFuture<Void> attach(Listener listener) {
    recording.forEach(listener::onMessage);
    return Futures.done();
  }

  @Override
  public CompletableFuture<Page> history(int pageSize) {
    return older();
  }

  @Override
  public List<WireMessage> messages() {
    return List.of();
  }

  @Override
  public boolean hasOlder() {
    return false;
  }

  @Override
  public CompletableFuture<Page> older() {
    return CompletableFuture.completedFuture(this);
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    return readOnly();
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    return readOnly();
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return readOnly();
  }

  @Override
  public void close() {}

  private static <T> CompletableFuture<T> readOnly() {
    return CompletableFuture.failedFuture(
        new TransportException(TransportException.NOT_PERMITTED, "A recording is read-only"));
  }
}
