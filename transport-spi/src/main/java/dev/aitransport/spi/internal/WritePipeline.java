package dev.aitransport.spi.internal;

import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Metrics.Write;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.CreateQueue.Create;
import dev.aitransport.spi.internal.StreamSegment.Change;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Decides what is written when.
 *
 * <p>Creates go in order, one batch at a time. A create waits for the closes issued before it, a
 * discrete one for the earlier text too, and a close waits for the earlier creates. Callers change
 * the state while they hold this object's lock, then call {@link #pump} without it.
 */
final class WritePipeline {

  private static final int MAX_BUFFERED = 256 * 1024;

  private final ChannelWriter channel;
  private final ReliableWriter writer;
  private final EncoderOptions options;
  private final long interval;
  private final CreateQueue creates = new CreateQueue();
  private final List<StreamSegment> segments = new ArrayList<>();

  private final CompletableFuture<Void> finished = new CompletableFuture<>();
  private final CompletableFuture<Void> firstText = new CompletableFuture<>();
  private @Nullable CompletableFuture<Void> drained;
  private @Nullable TransportException failure;

  private long createsConfirmed;
  private volatile int buffered;
  private boolean textConfirmed;
  private boolean publishing;
  private boolean pumping;
  private @Nullable Registration lingering;
  private boolean closing;

  WritePipeline(ChannelWriter channel, EncoderOptions options) {
    this.channel = channel;
    this.writer = new ReliableWriter(channel, options);
    this.options = options;
    this.interval = options.appendInterval().toNanos();
  }

  void requireWritable() {
    if (failure != null) {
      throw new TransportException(failure.code(), String.valueOf(failure.getMessage()), failure);
    }
    if (closing) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The encoder is closed; create another one for further writes");
    }
  }

  void publish(List<OutgoingMessage> batch) {
    enqueue(batch, null);
  }

  void open(StreamSegment segment) {
    segments.add(segment);
    enqueue(List.of(segment.opening()), segment);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Written under the lock; volatile for isFull().
  private void enqueue(List<OutgoingMessage> batch, @Nullable StreamSegment opens) {
    buffered += creates.add(batch, opens).size();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  void append(StreamSegment segment, String text) {
    segment.add(text, creates.queued());
    buffered += text.length();
    stopLingering();
  }

  void close(StreamSegment segment, Extras closingExtras) {
    segment.close(closingExtras, creates.queued());
  }

  void closeAll() {
    closing = true;
    stopLingering();
  }

  synchronized void linger(Duration longest) {
    lingering =
        options
            .scheduler()
            .schedule(
                () -> {
                  synchronized (this) {
                    stopLingering();
                  }
                  pump();
                },
                longest);
  }

  private void stopLingering() {
    if (lingering != null) {
      lingering.close();
      lingering = null;
    }
  }

  /** Returns whether more text can make no write due, as is so for most merged tokens. */
  boolean awaitsOnlyTimer() {
    return creates.isEmpty() && segments.size() == 1 && segments.get(0).timer != null;
  }

  boolean isFull() {
    return buffered >= MAX_BUFFERED;
  }

  synchronized CompletableFuture<Void> whenDrained() {
    if (!isFull() || failure != null) {
      return Futures.done();
    }
    drained = drained == null ? new CompletableFuture<>() : drained;
    return drained;
  }

  CompletableFuture<Void> finished() {
    return finished;
  }

  CompletableFuture<Void> firstText() {
    return firstText;
  }

  /** Makes every write that is due. One thread does so at a time, and never under the lock. */
  void pump() {
    Object work;
    synchronized (this) {
      if (pumping) {
        return;
      }
      work = takeWork();
    }
    while (work != null) {
      Change succeeded = null;
      if (work instanceof Change change) {
        succeeded = send(change) ? change : null;
      } else {
        ((Runnable) work).run();
      }
      synchronized (this) {
        if (succeeded != null) {
          confirm(succeeded);
        }
        work = takeWork();
      }
    }
  }

  /** Returns a {@link Change} or a {@link Runnable}; a token's write is spared the wrapper. */
  private @Nullable Object takeWork() {
    Object work = nextSignal();
    if (work == null && failure == null && lingering == null) {
      work = nextPublish();
      for (int i = 0; work == null && i < segments.size(); i++) {
        work = nextChange(segments.get(i));
      }
    }
    pumping = work != null;
    return work;
  }

  private @Nullable Runnable nextSignal() {
    CompletableFuture<Void> waiting = drained;
    if (waiting != null && (failure != null || buffered < MAX_BUFFERED / 2)) {
      drained = null;
      return () -> waiting.complete(null);
    }
    if (textConfirmed && !firstText.isDone()) {
      return () -> firstText.complete(null);
    }
    TransportException cause = failure;
    boolean allWritten = closing && segments.isEmpty() && createsConfirmed == creates.queued();
    if ((cause == null && !allWritten) || finished.isDone()) {
      return null;
    }
    segments.forEach(StreamSegment::stopTimer);
    if (cause == null) {
      return () -> finished.complete(null);
    }
    List<StreamSegment> abandoned = List.copyOf(segments);
    return () -> {
      abandoned.forEach(this::abandon);
      finished.completeExceptionally(cause);
    };
  }

  private void abandon(StreamSegment segment) {
    if (segment.serial != null) {
      writer.change(Write.APPEND, segment.serial, segment.abandonment());
    }
  }

  private @Nullable Runnable nextPublish() {
    if (publishing || creates.isEmpty()) {
      return null;
    }
    List<Create> batch = creates.takeBatch(segments, channel.maxMessageSize());
    if (batch.isEmpty()) {
      return null;
    }
    List<OutgoingMessage> messages =
        batch.stream().flatMap(create -> create.messages().stream()).toList();
    publishing = true;
    return () ->
        writer
            .publish(messages)
            .whenComplete((serials, thrown) -> published(batch, serials, thrown));
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void published(
      List<Create> batch, @Nullable List<String> serials, @Nullable Throwable thrown) {
    synchronized (this) {
      publishing = false;
      if (thrown != null) {
        fail(Failures.of(thrown, TransportException.INTERNAL, "Publishing"));
      }
      int index = 0;
      for (Create create : batch) {
        StreamSegment opened = create.opens();
        if (opened != null) {
          opened.serial = serials != null && index < serials.size() ? serials.get(index) : null;
          opened.notBefore = options.scheduler().nanoTime();
          if (opened.serial == null) {
            fail(
                new TransportException(
                    TransportException.INTERNAL,
                    "The channel gave no serial for a new stream; turn off conflation for its namespace"));
          }
        }
        index += create.messages().size();
        buffered -= create.size();
        createsConfirmed++;
      }
    }
    pump();
  }

  private @Nullable Change nextChange(StreamSegment segment) {
    String serial = segment.serial;
    if (serial == null
        || segment.inFlight
        || !(segment.hasTextToWrite() || segment.closedAt <= createsConfirmed)) {
      return null;
    }
    if (interval > 0 || segment.failures > 0) {
      long now = options.scheduler().nanoTime();
      if (now - segment.notBefore < 0 && (segment.failures > 0 || !isAwaited(segment))) {
        wakeIn(segment, segment.notBefore - now);
        return null;
      }
      segment.notBefore = now + interval;
    }
    segment.inFlight = true;
    return segment.next(serial, channel.mayRepeatAppends());
  }

  /** Returns whether something else is held up by this segment's text, which then goes at once. */
  private boolean isAwaited(StreamSegment segment) {
    return segment.closedAt != StreamSegment.NEVER || creates.awaitsTextOf(segment);
  }

  private void wakeIn(StreamSegment segment, long nanos) {
    if (segment.timer != null) {
      return;
    }
    segment.timer =
        options
            .scheduler()
            .schedule(
                () -> {
                  synchronized (this) {
                    segment.timer = null;
                  }
                  pump();
                },
                Duration.ofNanos(nanos));
  }

  /** Returns true if the write has already succeeded; otherwise its outcome is handled later. */
  private boolean send(Change change) {
    CompletableFuture<Void> write = writer.change(change.kind(), change.serial(), change.message());
    if (write.isDone() && !write.isCompletedExceptionally()) {
      return true;
    }
    writer
        .bounded(write)
        .whenComplete(
            (unused, thrown) -> {
              boolean unanswered = !write.isDone();
              if (thrown == null) {
                synchronized (this) {
                  confirm(change);
                }
              } else {
                TransportException cause =
                    Failures.of(thrown, TransportException.INTERNAL, "Writing to a stream");
                if (change.kind() == Write.APPEND) {
                  options.metrics().recovery(cause);
                } else {
                  options.metrics().retry(cause);
                }
                refused(change, cause);
              }
              pump();
              if (unanswered) {
                write.whenComplete((late, ignored) -> landedLate(change.segment()));
              }
            });
    return false;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void confirm(Change change) {
    StreamSegment segment = change.segment();
    segment.inFlight = false;
    buffered -= segment.confirm(change);
    textConfirmed |= change.length() > 0;
    if (segment.isDone()) {
      segment.stopTimer();
      segments.remove(segment);
    }
  }

  private synchronized void refused(Change change, TransportException cause) {
    StreamSegment segment = change.segment();
    long now = options.scheduler().nanoTime();
    segment.inFlight = false;
    segment.damage();
    segment.failingSince = segment.failures++ == 0 ? now : segment.failingSince;
    if (change.kind() == Write.APPEND) {

      boolean rateLimited = cause.statusCode() == 429;
      segment.notBefore =
          now + (rateLimited ? Futures.backoff(1, options.scheduler()).toNanos() : 0);
    } else if (writer.mayRetry(cause, segment.failingSince)) {

      segment.notBefore = now + Futures.backoff(segment.failures, options.scheduler()).toNanos();
    } else if (cause.isRetryable()) {
      fail(
          new TransportException(
              TransportException.REPAIR_FAILED,
              "A stream could not be repaired in time: " + cause.getMessage(),
              cause));
    } else {
      fail(writer.explain(cause));
    }
  }

  /** A write that we gave up on may have been applied after its replacement. */
  private void landedLate(StreamSegment segment) {
    synchronized (this) {
      if (segment.isDone()) {
        segments.add(segment);
      }
      segment.damage();
    }
    pump();
  }

  private void fail(TransportException cause) {
    failure = failure == null ? cause : failure;
  }
}
