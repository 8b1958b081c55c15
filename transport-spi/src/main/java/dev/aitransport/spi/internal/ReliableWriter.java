package dev.aitransport.spi.internal;

import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Publishes exactly once or fails clearly: every try has a timeout, and retries keep their ids. */
public final class ReliableWriter {
  /** Ably counts the publisher's client id, which a writer does not always know. */
  private static final int CLIENT_ID_ALLOWANCE = 128;

  private static final int LEAST_ROOM = 16;

  /** The share of the id window that is left for a try to get to the channel. */
  private static final int TRAVEL_SHARE = 8;

  private final ChannelWriter channel;
  private final EncoderOptions options;

  public ReliableWriter(ChannelWriter channel, EncoderOptions options) {
    this.channel = channel;
    this.options = options;
  }

  /** Returns the most that a batch can count towards the size limit. */
  static int sizeOf(List<OutgoingMessage> batch) {
    int size = 0;
    for (OutgoingMessage message : batch) {
      size += message.size() + CLIENT_ID_ALLOWANCE;
    }
    return size;
  }

  /** Returns how many bytes of text fit in a message with these extras. */
  static int roomForText(Extras extras, int limit) {
    int room = limit - extras.size() - WireNames.OUTPUT.length() - CLIENT_ID_ALLOWANCE;
    if (room < LEAST_ROOM) {
      throw new TransportException(
          TransportException.TOO_LARGE,
          "Headers of "
              + extras.size()
              + " bytes leave no room in a message of "
              + limit
              + " bytes; send large metadata as data");
    }
    return room;
  }

  public CompletableFuture<List<String>> publish(List<OutgoingMessage> batch) {
    return new Publish(batch, UUID.randomUUID().toString(), false).send();
  }

  /** Publishes under a chosen id, so that the channel keeps only the first of several writers. */
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> batch, String id) {
    return new Publish(batch, id, true).send();
  }

  /** The tries of one publish, each of which follows the one before. */
  private final class Publish {
    private final List<OutgoingMessage> batch;
    private final Scheduler scheduler = options.scheduler();
    private final long since = scheduler.nanoTime();
    private int failures;
    private boolean mayBeOnChannel;
    private long onChannelSince = since;

    Publish(List<OutgoingMessage> messages, String id, boolean sharedId) {
      batch = new ArrayList<>(messages.size());
      for (OutgoingMessage message : messages) {
        batch.add(
            new OutgoingMessage(
                id + ":" + batch.size(), message.name(), message.data(), message.extras()));
      }
      mayBeOnChannel = sharedId;
    }

    CompletableFuture<List<String>> send() {
      long now = scheduler.nanoTime();
      if (!mayBeOnChannel) {
        onChannelSince = now;
      } else if (Duration.ofNanos(now - onChannelSince).compareTo(idTrustedFor()) > 0) {
        throw new TransportException(
            TransportException.TIMEOUT,
            "A publish is still unconfirmed, and the channel recognises a repeat for only "
                + options.idWindow().toSeconds()
                + " s, so it is not sent again; see whether it is on the channel before you repeat it");
      }
      count(Metrics.Write.PUBLISH, batch);
      return bounded(Futures.attempt(() -> channel.publish(batch)))
          .exceptionallyCompose(this::retry);
    }

    private CompletableFuture<List<String>> retry(Throwable thrown) {
      TransportException cause = Failures.of(thrown, TransportException.INTERNAL, "Publishing");
      if (!mayRetry(cause, since)) {
        return CompletableFuture.failedFuture(explain(cause));
      }
      mayBeOnChannel |= cause.statusCode() >= 500;
      options.metrics().retry(cause);
      return Futures.delay(Futures.backoff(++failures, scheduler), scheduler)
          .thenCompose(unused -> send());
    }
  }

  private Duration idTrustedFor() {
    return options.idWindow().minus(options.idWindow().dividedBy(TRAVEL_SHARE));
  }

  /** Sends one change, once and without a timeout. */
  CompletableFuture<Void> change(Metrics.Write kind, String serial, OutgoingMessage change) {
    if (options.metrics() != Metrics.NONE) {
      options.metrics().write(kind, change.size());
    }
    try {
      return kind == Metrics.Write.APPEND
          ? channel.append(serial, change)
          : channel.update(serial, change);
    } catch (RuntimeException thrown) {
      return CompletableFuture.failedFuture(thrown);
    }
  }

  <T> CompletableFuture<T> bounded(CompletableFuture<T> write) {
    Duration timeout = options.writeTimeout().dividedBy(3);
    return Futures.within(
        write,
        timeout,
        options.scheduler(),
        () ->
            new TransportException(
                TransportException.TIMEOUT,
                "The channel did not answer a write within "
                    + timeout.toMillis()
                    + " ms; check the connection to Ably"));
  }

  boolean mayRetry(TransportException cause, long failingSince) {
    return cause.isRetryable()
        && options.scheduler().nanoTime() - failingSince < options.writeTimeout().toNanos();
  }

  TransportException explain(TransportException cause) {
    if (cause.code() != TransportException.TOO_LARGE) {
      return cause;
    }
    return new TransportException(
        cause.code(),
        "The channel refused a message within "
            + channel.maxMessageSize()
            + " bytes as too large; set the channels' maxMessageSize to your account's limit",
        cause);
  }

  private void count(Metrics.Write kind, List<OutgoingMessage> batch) {
    if (options.metrics() != Metrics.NONE) {
      options.metrics().write(kind, batch.stream().mapToInt(OutgoingMessage::size).sum());
    }
  }
}
