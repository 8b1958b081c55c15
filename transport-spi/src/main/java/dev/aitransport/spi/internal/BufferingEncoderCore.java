package dev.aitransport.spi.internal;

import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Turns a codec's streams and payloads into messages that fit, and hands them to a pipeline. */
public final class BufferingEncoderCore implements EncoderCore {
  private static final Headers MESSAGE_PART =
      Headers.EMPTY.with(WireNames.DISCRETE, WireNames.TRUE);

  private final Headers routing;
  private final int limit;
  private final PayloadLayout fragments;
  private final WritePipeline pipeline;
  private final Map<String, OpenStream> streams = new LinkedHashMap<>();

  public BufferingEncoderCore(ChannelWriter channel, Headers routing, EncoderOptions options) {
    this.routing =
        routing.get(WireNames.MESSAGE_ID) != null
            ? routing
            : routing.with(WireNames.MESSAGE_ID, UUID.randomUUID().toString());
    this.limit = channel.maxMessageSize();
    this.fragments = new PayloadLayout(this.routing, limit);
    this.pipeline = new WritePipeline(channel, options);
  }

  @Override
  public String messageId() {
    return routing.getOrDefault(WireNames.MESSAGE_ID, "");
  }

  @Override
  public void publishDiscrete(Payload payload) {
    publish(List.of(payload), Headers.EMPTY);
  }

  @Override
  public void publishDiscreteBatch(List<Payload> payloads) {
    Require.that(!payloads.isEmpty(), "A batch needs at least one payload");
    publish(payloads, MESSAGE_PART);
  }

  private void publish(List<Payload> payloads, Headers marks) {
    List<List<OutgoingMessage>> batches = fragments.layOut(payloads, marks);
    write(() -> batches.forEach(pipeline::publish));
  }

  @Override
  public void startStream(String streamId, Payload opening) {
    Require.that(
        !opening.isInput() && !opening.isEphemeral(), "Only a lasting output can be streamed");
    write(
        () -> {
          if (streams.containsKey(streamId)) {
            throw new TransportException(
                TransportException.INVALID_ARGUMENT,
                "Stream '" + streamId + "' is already open; close it before its id is used again");
          }
          streams.put(streamId, new OpenStream(streamId, opening, routing, limit, pipeline));
        });
  }

  @Override
  public void appendStream(String streamId, String text) {
    synchronized (pipeline) {
      pipeline.requireWritable();
      requireOpen(streamId).append(text);
      if (pipeline.awaitsOnlyTimer()) {
        return;
      }
    }
    pipeline.pump();
  }

  @Override
  public void closeStream(String streamId, Headers closing) {
    write(
        () -> {
          OpenStream stream = requireOpen(streamId);
          stream.close(WireNames.COMPLETE, closing);
          streams.remove(streamId);
          stream
              .neededPlaceholder()
              .ifPresent(
                  standIn ->
                      fragments
                          .layOut(
                              List.of(standIn),
                              Headers.EMPTY.with(WireNames.PLACEHOLDER_FOR, streamId))
                          .forEach(pipeline::publish));
        });
  }

  @Override
  public void cancelStream(String streamId) {
    synchronized (pipeline) {
      OpenStream stream = streams.remove(streamId);
      if (stream != null) {
        stream.close(WireNames.CANCELLED, Headers.EMPTY);
      }
    }
    pipeline.pump();
  }

  @Override
  public void cancelAllStreams() {
    synchronized (pipeline) {
      cancelAll();
    }
    pipeline.pump();
  }

  @Override
  public boolean isOpen(String streamId) {
    synchronized (pipeline) {
      return streams.containsKey(streamId);
    }
  }

  @Override
  public CompletableFuture<Void> close() {
    synchronized (pipeline) {
      cancelAll();
      pipeline.closeAll();
    }
    pipeline.pump();
    return pipeline.finished().copy();
  }

  /**
   * Holds writes back until the first text, or this long, so that a reply's opening is one batch.
   */
  public void linger(Duration longest) {
    pipeline.linger(longest);
  }

  /** Returns whether the source should wait for {@link #whenDrained}. */
  public boolean isFull() {
    return pipeline.isFull();
  }

  public CompletableFuture<Void> whenDrained() {
    return pipeline.whenDrained();
  }

  /** Fails as soon as the core gives up, and otherwise completes after {@link #close}. */
  public CompletableFuture<Void> finished() {
    return pipeline.finished();
  }

  /** Completes when the channel has confirmed some streamed text. */
  public CompletableFuture<Void> firstText() {
    return pipeline.firstText();
  }

  private void write(Runnable change) {
    synchronized (pipeline) {
      pipeline.requireWritable();
      change.run();
    }
    pipeline.pump();
  }

  private void cancelAll() {
    streams.values().forEach(stream -> stream.close(WireNames.CANCELLED, Headers.EMPTY));
    streams.clear();
  }

  private OpenStream requireOpen(String streamId) {
    OpenStream stream = streams.get(streamId);
    if (stream == null) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "Stream '" + streamId + "' is not open; start it first");
    }
    return stream;
  }
}
