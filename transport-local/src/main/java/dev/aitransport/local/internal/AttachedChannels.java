package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.memory.internal.DeliverySink;
import dev.aitransport.memory.internal.ProtocolDelivery;
import dev.aitransport.memory.internal.RateLimiter;
import dev.aitransport.memory.internal.ReaderQueue;
import dev.aitransport.memory.internal.StoredChannel;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The channels that one socket has attached. */
final class AttachedChannels {
  private static final Duration OVER_LIMIT_GAP = Duration.ofSeconds(1);

  private final ServerState service;
  private final RateLimiter deliveries;
  private final RealtimeSocket socket;
  private final @Nullable String mutedConnectionId;
  private final Map<String, Subscription> byChannel = new HashMap<>();

  /** Takes the connection whose messages are not to be echoed, if any. */
  AttachedChannels(ServerState service, RealtimeSocket socket, @Nullable String mutedConnectionId) {
    this.service = service;
    this.deliveries = new RateLimiter(service.scheduler.nanoTime());
    this.socket = socket;
    this.mutedConnectionId = mutedConnectionId;
  }

  void attach(JsonNode frame) {
    String channel = RequestFields.requiredText(frame, "channel");
    try {
      Subscription previous = byChannel.get(channel);
      int limit = service.connectionFaults().channelLimit();
      if (previous == null && limit > 0 && byChannel.size() >= limit) {
        throw new TransportException(
            ServerErrors.TOO_MANY_CHANNELS,
            "A connection may attach " + limit + " channels; detach some or open another");
      }
      int modes =
          modes(RequestFields.channelName(channel), RequestFields.number(frame, "flags", 0));
      Headers params = Headers.fromJson(frame.path("params"));
      if (params.get("rewind") != null) {
        throw ServerErrors.badRequest(
            "The local server has no rewind; read history with untilAttach");
      }
      service.account.admitChannel(service.connectionFaults(), channel);
      // The client's own serial lags behind the frames that are still on their way to it.
      String from =
          previous == null || previous.lastSent == null
              ? RequestFields.text(frame, "channelSerial")
              : previous.lastSent;
      boolean mayResume = previous != null || !service.connectionFaults().failedResume();
      Subscription subscription =
          new Subscription(service.store().acquire(channel), modes, params, from != null);
      remove(channel);
      byChannel.put(channel, subscription);
      subscription.start(mayResume ? from : null);
    } catch (TransportException refusal) {
      if (refusal.code() == ServerErrors.NEW_CHANNEL_RATE) {
        socket.send(Frames.of(Frames.DETACHED, refusal).put("channel", channel));
      } else {
        fail(channel, refusal);
      }
    }
  }

  void detach(String channel) {
    remove(channel);
    socket.send(Frames.of(Frames.DETACHED).put("channel", channel));
  }

  /** Fails the channels that a new token no longer covers. */
  void checkCapability() {
    Capability capability = socket.identity().capability();
    for (Subscription subscription : List.copyOf(byChannel.values())) {
      String channel = subscription.topic.name();
      if (subscription.subscribes()
          ? !capability.allows("subscribe", channel)
          : !capability.allowsAnything(channel)) {
        fail(channel, Identity.lacking("subscribe", channel));
      }
    }
  }

  void close() {
    List.copyOf(byChannel.keySet()).forEach(this::remove);
  }

  private int modes(String channel, long flags) {
    Capability capability = socket.identity().capability();
    if (!capability.allowsAnything(channel)) {
      throw Identity.lacking("subscribe", channel);
    }
    int asked = (int) (flags & Frames.ALL_MODES);
    int allowed =
        (capability.allows("publish", channel) ? Frames.PUBLISH_MODE : 0)
            | (capability.allows("subscribe", channel) ? Frames.SUBSCRIBE_MODE : 0);
    return asked == 0 ? allowed : asked & allowed;
  }

  private void fail(String channel, TransportException cause) {
    remove(channel);
    socket.send(Frames.of(Frames.ERROR, cause).put("channel", channel));
  }

  private void remove(String channel) {
    Subscription subscription = byChannel.remove(channel);
    if (subscription != null) {
      subscription.stop.close();
    }
  }

  private final class Subscription implements DeliverySink {
    private final StoredChannel topic;
    private final int modes;
    private final Headers params;
    private final boolean askedToResume;
    private boolean overLimit;
    private Registration stop = () -> {};
    private @Nullable String lastSent;

    Subscription(StoredChannel topic, int modes, Headers params, boolean askedToResume) {
      this.topic = topic;
      this.modes = modes;
      this.params = params;
      this.askedToResume = askedToResume;
    }

    void start(@Nullable String resumeAfter) {
      ReaderQueue attachment =
          topic.attach(this, "full".equals(params.get("appendMode")), resumeAfter);
      stop =
          () -> {
            topic.detach(attachment);
            service.store().release(topic);
          };
      attachment.drain();
    }

    boolean subscribes() {
      return (modes & Frames.SUBSCRIBE_MODE) != 0;
    }

    @Override
    public void onAttached(String point, boolean resumed) {
      sendAttached(point, resumed, askedToResume && !resumed);
    }

    @Override
    public void onDiscontinuity(String point) {
      sendAttached(point, false, true);
    }

    @Override
    public void onEntry(ProtocolDelivery entry) {
      if (!subscribes()
          || (mutedConnectionId != null && mutedConnectionId.equals(entry.connectionId()))) {
        return;
      }
      if (overLimit || !withinLimit()) {
        return;
      }
      WireMessage.Version version = entry.message().version();
      ObjectNode frame =
          frame(Frames.MESSAGE, version.serial())
              .put("id", version.serial())
              .put("timestamp", version.timestamp());
      frame.putArray("messages").add(service.present(topic.name(), entry, socket.format()));
      socket.send(frame);
    }

    @Override
    public void onFailure(TransportException cause) {
      fail(topic.name(), cause);
    }

    private boolean withinLimit() {
      int limit = service.connectionFaults().deliveryLimit();
      overLimit = limit > 0 && !deliveries.tryAcquire(1, limit, service.scheduler.nanoTime());
      if (overLimit) {
        service.store().counters().rateLimited.increment();
        // With no serial to resume from, a new attach also reports the gap.
        lastSent = "";
        service.scheduler.schedule(this::startAfresh, OVER_LIMIT_GAP);
      }
      return !overLimit;
    }

    private void startAfresh() {
      String channel = topic.name();
      if (equals(byChannel.get(channel))) {
        Subscription fresh =
            new Subscription(service.store().acquire(channel), modes, params, true);
        remove(channel);
        byChannel.put(channel, fresh);
        fresh.start(null);
      }
    }

    private void sendAttached(String point, boolean resumed, boolean missedMessages) {
      ObjectNode frame =
          frame(Frames.ATTACHED, point).put("flags", modes | (resumed ? Frames.RESUMED : 0));
      params.asMap().forEach(frame.putObject("params")::put);
      if (missedMessages) {
        ServerErrors.put(
            frame,
            new TransportException(
                ServerErrors.MESSAGES_MISSED, "Messages may have been missed; read history"));
      }
      socket.send(frame);
    }

    private ObjectNode frame(int action, String channelSerial) {
      lastSent = channelSerial;
      return Frames.of(action).put("channel", topic.name()).put("channelSerial", channelSerial);
    }
  }
}
