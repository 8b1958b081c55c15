package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.ChannelProbe;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.SilenceRules;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A run's way to the channel. It shows the other agents that this writer lives, and lets nothing
 * more through once one of them has ended or adopted the run.
 */
final class RunLease implements ChannelWriter, ConversationWatcher {
  /** Less than the time after which another agent carries out a Stop. */
  private static final Duration LONGEST_TRUSTED_SILENCE = Duration.ofSeconds(15);

  private final Conversation<?, ?> conversation;
  private final Channel channel;
  private final Scheduler scheduler;
  private final ChannelProbe probe;
  private final OpenedRun opened;
  private final long heartbeatNanos;
  private final long trustedNanos;
  private final CompletableFuture<RunInfo> lost = new CompletableFuture<>();
  private volatile @Nullable RunInfo takenOver;
  private volatile long writtenAt;
  private volatile long checkedAt;
  private volatile boolean ending;
  private volatile boolean closed;
  // This object's lock guards it.
  private @Nullable Registration heartbeat;

  RunLease(Conversation<?, ?> conversation, ChannelProbe probe, OpenedRun opened) {
    this.conversation = conversation;
    this.channel = conversation.channel();
    this.scheduler = conversation.settings().scheduler();
    this.probe = probe;
    this.opened = opened;
    this.heartbeatNanos = SilenceRules.heartbeat(conversation.settings()).toNanos();
    this.trustedNanos = Math.min(LONGEST_TRUSTED_SILENCE.toNanos(), 2 * heartbeatNanos);
    this.writtenAt = opened.claimedAt();
    this.checkedAt = writtenAt;
  }

  /** Gives the run as another agent left it, if one ends or adopts it. */
  CompletableFuture<RunInfo> begin() {
    beatIn(Math.max(0, heartbeatNanos - (scheduler.nanoTime() - writtenAt)));
    synchronized (conversation) {
      conversation.watch(this);
      Node<?, ?> run = conversation.tree().run(opened.headers().runId());
      if (run != null && hasLost(run)) {
        lose(run.info());
      }
    }
    return lost;
  }

  /** Returns the run as another agent left it, or null while it is still this writer's. */
  @Nullable RunInfo takenOver() {
    return takenOver;
  }

  /** The run's last message is about to be written, so its echo is no other agent's doing. */
  synchronized void prepareToEnd() {
    ending = true;
    if (heartbeat != null) {
      heartbeat.close();
    }
  }

  void close() {
    prepareToEnd();
    closed = true;
    conversation.unwatch(this);
  }

  @Override
  public void delivered(Node<?, ?> run, WireMessage delivery, boolean live) {
    String name = delivery.name();
    boolean end = WireNames.RUN_END.equals(name);
    if (!(end || WireNames.RUN_NOTE.equals(name) || WireNames.RUN_RESUME.equals(name))
        || takenOver != null
        || !run.key().equals(opened.headers().runId())) {
      return;
    }
    Headers headers = delivery.extras().transport();
    if (ending && opened.headers().invocationId().equals(headers.get(WireNames.INVOCATION_ID))) {
      return;
    }
    if (hasLost(run)) {
      lose(run.info());
    } else if (end
        && headers.get(WireNames.REFUSED_EVENT) == null
        && scheduler.nanoTime() - writtenAt >= trustedNanos) {
      // Under a client id that this agent cannot verify, but this writer has indeed been silent.
      boolean stopped = WireNames.CANCELLED.equals(headers.get(WireNames.RUN_REASON));
      lose(
          new RunInfo(
              run.key(),
              stopped ? RunStatus.CANCELLED : RunStatus.ERROR,
              run.facts().clientId(),
              Instant.ofEpochMilli(delivery.timestamp()),
              stopped ? null : SilenceRules.agentStopped()));
    }
  }

  private boolean hasLost(Node<?, ?> run) {
    return run.facts().status().isEnded()
        || run.facts().writer().since().compareTo(opened.ownedSince()) > 0;
  }

  private void lose(RunInfo left) {
    takenOver = left;
    scheduler.execute(() -> lost.complete(left));
  }

  private synchronized void beatIn(long nanos) {
    if (!ending) {
      heartbeat = scheduler.schedule(this::beat, Duration.ofNanos(nanos));
    }
  }

  private void beat() {
    long quiet = scheduler.nanoTime() - writtenAt;
    if (quiet < heartbeatNanos) {
      beatIn(heartbeatNanos - quiet);
      return;
    }
    beatIn(heartbeatNanos);
    note(WireNames.ALIVE, Headers.EMPTY)
        .exceptionally(
            thrown -> {
              if (takenOver == null && !ending) {
                conversation.callbacks().warn("A run's sign of life was not published", thrown);
              }
              return List.of();
            });
  }

  CompletableFuture<List<String>> note(String note, Headers more) {
    SessionSettings settings = conversation.settings();
    return StepWriter.lifecycle(
        new ReliableWriter(this, settings.encoder())
            .publish(List.of(opened.headers().note(note, more, settings))));
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    return write(() -> channel.publish(messages), !messages.get(0).extras().isEphemeral());
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    return write(() -> channel.append(serial, change), true);
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return write(() -> channel.update(serial, change), true);
  }

  private <T> CompletableFuture<T> write(Supplier<CompletableFuture<T>> write, boolean lasting) {
    if (takenOver != null) {
      return CompletableFuture.failedFuture(takenOverFailure());
    }
    long now = scheduler.nanoTime();
    if (now - writtenAt >= trustedNanos && now - checkedAt >= trustedNanos) {
      return catchUp().thenCompose(unused -> write(write, lasting));
    }
    CompletableFuture<T> sent = write.get();
    if (lasting) {
      sent.thenRun(() -> writtenAt = now);
    }
    return sent;
  }

  /** Only an outage holds a write back. Otherwise a channel without probes would fail the run. */
  private CompletableFuture<Void> catchUp() {
    return probe
        .catchUp()
        .handle(
            (echoed, thrown) -> {
              if (thrown != null
                  && Failures.unwrap(thrown) instanceof TransportException outage
                  && outage.isRetryable()) {
                throw outage;
              }
              checkedAt = scheduler.nanoTime();
              return null;
            });
  }

  /** Throws unless the run is still this writer's. */
  void requireHeld() {
    if (takenOver != null) {
      throw takenOverFailure();
    }
    if (closed || ending) {
      throw DefaultRun.alreadyLeft(opened.headers().runId());
    }
  }

  static TransportException takenOverFailure() {
    return new TransportException(
        TransportException.CANCELLED,
        "Another agent has ended or adopted this run, so nothing more is written to it");
  }

  @Override
  public int maxMessageSize() {
    return channel.maxMessageSize();
  }

  @Override
  public boolean mayRepeatAppends() {
    return channel.mayRepeatAppends();
  }
}
