package dev.aitransport.session.internal.agent;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Believes the channel's deliveries, not its acknowledgements, which can be given for a write that
 * was dropped or applied twice. A stream is closed only once it has come back whole, and is written
 * again until then.
 */
final class ConfirmingWriter implements ChannelWriter, ConversationWatcher {
  // Shares of the write timeout, which together fit in the third that one try gets.
  private static final int SHARE_BEFORE_CLOSE = 15;
  private static final int SHARE_AFTER_CLOSE = 6;

  private record Wait(BooleanSupplier over, CompletableFuture<Void> done) {}

  private final Conversation<?, ?> conversation;
  private final ChannelWriter channel;
  private final SessionSettings settings;
  private final BooleanSupplier isStopped;
  // This object's lock guards the rest. It is taken after the conversation's.
  private final PublishEchoes published;
  private final Map<String, StreamEcho> streams = new HashMap<>();
  private final List<Wait> waits = new ArrayList<>();
  private boolean deaf;
  private volatile int stepsOver;

  ConfirmingWriter(
      Conversation<?, ?> conversation,
      ChannelWriter channel,
      OpenedRun run,
      BooleanSupplier isStopped) {
    this.conversation = conversation;
    this.channel = channel;
    this.settings = conversation.settings();
    this.isStopped = isStopped;
    this.published = new PublishEchoes(run);
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    int step = stepsOver;
    CompletableFuture<List<String>> sent = channel.publish(messages);
    return messages.get(0).extras().isEphemeral()
        ? sent
        : sent.thenApply(serials -> expect(step, messages, serials));
  }

  private synchronized List<String> expect(
      int step, List<OutgoingMessage> messages, List<String> serials) {
    if (step != stepsOver) {
      return serials;
    }
    if (!published.expect(messages, serials)) {
      throw new TransportException(
          TransportException.INTERNAL,
          "The channel answered a publish with the serials of another; try again");
    }
    for (int i = 0; i < messages.size(); i++) {
      if (WireNames.isStream(messages.get(i).extras())) {
        streams.putIfAbsent(serials.get(i), new StreamEcho());
      }
    }
    return serials;
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    if (WireNames.isClosed(change.extras())) {
      return close(serial, change);
    }
    String rewrite = null;
    synchronized (this) {
      StreamEcho stream = streams.get(serial);
      if (stream != null && stream.needsRewrite()) {
        rewrite = stream.written();
      } else if (stream != null) {
        stream.appending(change.data().asText());
      }
    }
    // The new text follows apart: a JavaScript reader shows nothing of a correcting update.
    return rewrite == null
        ? channel.append(serial, change)
        : rewrite(serial, rewrite, change.extras())
            .thenCompose(unused -> appendAfterRewrite(serial, change));
  }

  private CompletableFuture<Void> appendAfterRewrite(String serial, OutgoingMessage change) {
    synchronized (this) {
      echoOf(serial).appending(change.data().asText());
    }
    return channel.append(serial, change);
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    StreamEcho stream;
    synchronized (this) {
      stream = echoOf(serial);
      stream.replacing(change.data().asText());
    }
    CompletableFuture<Void> sent = channel.update(serial, change);
    return WireNames.isClosed(change.extras())
        ? sent.thenCompose(unused -> awaitClose(stream, change.extras()))
        : sent;
  }

  /** Corrects the text first, since readers take the close as final. */
  private CompletableFuture<Void> close(String serial, OutgoingMessage change) {
    Extras closing = change.extras();
    StreamEcho stream;
    synchronized (this) {
      stream = echoOf(serial);
    }
    return until(() -> stream.agrees() || stream.needsRewrite(), SHARE_BEFORE_CLOSE)
        .thenCompose(
            unused -> {
              String text;
              synchronized (this) {
                if (deaf || stream.agrees()) {
                  return Futures.done();
                }
                text = stream.written();
              }
              Headers open = closing.transport().with(WireNames.STATUS, WireNames.STREAMING);
              return rewrite(serial, text, Extras.of(open, closing.codec()));
            })
        .thenCompose(unused -> channel.append(serial, change))
        .thenCompose(unused -> awaitClose(stream, closing));
  }

  private static boolean isCutShort(Extras closing) {
    return WireNames.CANCELLED.equals(closing.transport().get(WireNames.STATUS))
        && closing.transport().get(WireNames.CONTINUED) == null;
  }

  private CompletableFuture<Void> rewrite(String serial, String text, Extras extras) {
    OutgoingMessage whole = new OutgoingMessage(WireNames.OUTPUT, TextNode.valueOf(text), extras);
    settings.metrics().recovery(notDelivered());
    settings.metrics().write(Metrics.Write.UPDATE, whole.size());
    return update(serial, whole);
  }

  /** A failure makes the encoder write the whole message again. */
  private CompletableFuture<Void> awaitClose(StreamEcho stream, Extras closing) {
    // A run that is being stopped mends what it sees, but does not hold out for an echo.
    boolean hurried = isCutShort(closing) && isStopped.getAsBoolean();
    return until(
            () -> stream.isConfirmed() || (stream.isClosed() && stream.needsRewrite()),
            hurried ? SHARE_BEFORE_CLOSE : SHARE_AFTER_CLOSE)
        .thenRun(
            () -> {
              synchronized (this) {
                if (!deaf && (hurried ? stream.isSeenWrong() : !stream.isConfirmed())) {
                  throw notDelivered();
                }
              }
            });
  }

  /** Fails unless the channel has delivered all that was written since the last {@link #forget}. */
  CompletableFuture<Void> confirmed() {
    BooleanSupplier all =
        () -> published.allSeen() && streams.values().stream().allMatch(StreamEcho::isConfirmed);
    return until(all, 1)
        .thenRun(
            () -> {
              synchronized (this) {
                if (!all.getAsBoolean()) {
                  throw new TransportException(
                      TransportException.REPAIR_FAILED,
                      String.valueOf(notDelivered().getMessage()));
                }
              }
            });
  }

  /** Lets go of a step that is over. The closes of an encoder that gave up then wait no more. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Written under the lock.
  synchronized void forget() {
    stepsOver++;
    published.stopWaiting();
    streams.values().forEach(StreamEcho::leaveAsItIs);
    streams.clear();
    waits.removeIf(this::endIfOver);
  }

  private static TransportException notDelivered() {
    return new TransportException(
        TransportException.TIMEOUT,
        "The channel acknowledged the reply but did not deliver all of it back; check the agent's"
            + " connection to Ably, and that the namespace has no conflation");
  }

  /** A straggler from a step that is over goes through unchecked. */
  private StreamEcho echoOf(String serial) {
    StreamEcho stream = streams.get(serial);
    if (stream == null) {
      stream = new StreamEcho();
      stream.leaveAsItIs();
    }
    return stream;
  }

  /** Completes when the condition holds, when nothing more can come, or when the time is up. */
  private synchronized CompletableFuture<Void> until(BooleanSupplier over, int shareOfTimeout) {
    if (deaf || over.getAsBoolean()) {
      return Futures.done();
    }
    Wait wait = new Wait(over, new CompletableFuture<>());
    waits.add(wait);
    Duration patience = settings.encoder().writeTimeout().dividedBy(shareOfTimeout);
    Registration timer = settings.scheduler().schedule(() -> wait.done().complete(null), patience);
    wait.done().thenRun(timer::close);
    return wait.done();
  }

  @Override
  public void received(WireMessage message) {
    synchronized (this) {
      StreamEcho stream = streams.get(message.serial());
      if (stream != null) {
        stream.delivered(message, conversation.channel().clientId());
      }
      published.delivered(message);
      if (!waits.isEmpty()) {
        waits.removeIf(this::endIfOver);
      }
    }
  }

  @Override
  public synchronized void stopped(TransportException cause) {
    deaf = true;
    waits.removeIf(this::endIfOver);
  }

  private boolean endIfOver(Wait wait) {
    boolean over = deaf || wait.done().isDone() || wait.over().getAsBoolean();
    if (over) {
      settings.scheduler().execute(() -> wait.done().complete(null));
    }
    return over;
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
