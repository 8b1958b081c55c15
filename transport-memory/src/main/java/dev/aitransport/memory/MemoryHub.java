package dev.aitransport.memory;

import dev.aitransport.memory.internal.ChannelStore;
import dev.aitransport.memory.internal.ProtocolDelivery;
import dev.aitransport.memory.internal.StoreSettings;
import dev.aitransport.memory.internal.StoredChannel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Require;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for Ably in tests: channels in memory that any number of clients share.
 *
 * <p>Without latency, a write is acknowledged and delivered before the call returns. The exception
 * is a listener that is already being called, which gets the delivery when that call has returned.
 * The hub is thread-safe, owns no thread and needs no closing.
 */
public final class MemoryHub {
  private final ChannelStore store;

  private MemoryHub(ChannelStore store) {
    this.store = store;
  }

  /** Returns a hub in real time, without latency or faults, that keeps every message. */
  public static MemoryHub create() {
    return builder().build();
  }

  /** Returns a builder with the settings of {@link #create()}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the channels as one client sees them. A null id makes it anonymous. */
  public Channels client(@Nullable String clientId) {
    return name -> new MemoryChannel(store, name, clientId);
  }

  /** Returns the faults in force. */
  public Faults faults() {
    return store.faults();
  }

  /** Replaces the faults from now on. */
  public void setFaults(Faults faults) {
    store.setFaults(faults);
  }

  /** Returns the latest version of each stored message, oldest first. */
  public List<WireMessage> history(String channel) {
    return store.with(channel, StoredChannel::everything).stream()
        .map(ProtocolDelivery::message)
        .toList();
  }

  /**
   * Deletes a message, as a moderator would. No fault stops it.
   *
   * @throws TransportException with 40400 if the channel holds no such message
   */
  public void delete(String channel, String serial) {
    store.run(channel, topic -> topic.delete(serial));
  }

  /** Tells each listener of the channel that it may have missed messages. */
  public void forceDiscontinuity(String channel) {
    forceDiscontinuity(channel, Duration.ZERO);
  }

  /** Drops the channel's deliveries for a while, and then tells each listener of the gap. */
  public void forceDiscontinuity(String channel, Duration outage) {
    Require.notNegative(outage, "outage");
    store.run(channel, topic -> topic.interrupt(outage));
  }

  /** Detaches each listener of the channel for good, with the given failure. */
  public void failListeners(String channel, TransportException cause) {
    store.run(channel, topic -> topic.fail(cause));
  }

  /** Returns how many listeners are attached to the channel. */
  public int listenerCount(String channel) {
    return store.with(channel, StoredChannel::attachmentCount);
  }

  /** Returns how many listeners are attached to all channels together. */
  public int listenerCount() {
    return store.counters().attachments.intValue();
  }

  /** Forgets the channel's stored messages, as when they expire. Listeners are not told. */
  public void dropMessages(String channel) {
    store.run(channel, StoredChannel::clear);
  }

  /** The settings of a hub. */
  public static final class Builder {
    private Scheduler scheduler = Scheduler.shared();
    private Duration latency = Duration.ZERO;
    private int maxMessageSize = StoreSettings.ABLY_MESSAGE_SIZE;
    private Faults faults = Faults.none();
    private int retainedMessages = Integer.MAX_VALUE;
    private int retainedIdleChannels = Integer.MAX_VALUE;

    private Builder() {}

    /** Sets the clock and timers, usually a {@link VirtualScheduler}. */
    public Builder scheduler(Scheduler scheduler) {
      this.scheduler = scheduler;
      return this;
    }

    /** Sets the time of one trip between a client and the hub. A write takes two. */
    public Builder latency(Duration oneWay) {
      this.latency = Require.notNegative(oneWay, "latency");
      return this;
    }

    /** Sets the time from a write to its acknowledgement, which is twice the latency. */
    public Builder roundTrip(Duration roundTrip) {
      return latency(Require.notNegative(roundTrip, "roundTrip").dividedBy(2));
    }

    /** Sets the most bytes in a batch, or in a message with its appends. The default is 64 KiB. */
    public Builder maxMessageSize(int bytes) {
      this.maxMessageSize = Require.positive(bytes, "maxMessageSize");
      return this;
    }

    /** Sets the faults to start with. */
    public Builder faults(Faults faults) {
      this.faults = faults;
      return this;
    }

    /** Keeps only the newest messages of each channel. Changing an older one fails with 40400. */
    public Builder retainMessages(int perChannel) {
      this.retainedMessages = Require.positive(perChannel, "retainMessages");
      return this;
    }

    /** Keeps only the most recently used of the channels that no client has open. */
    public Builder retainIdleChannels(int channels) {
      this.retainedIdleChannels = Require.positive(channels, "retainIdleChannels");
      return this;
    }

    /** Returns a new, empty hub. */
    public MemoryHub build() {
      StoreSettings settings =
          new StoreSettings(
              scheduler, latency, maxMessageSize, retainedMessages, retainedIdleChannels, 0);
      return new MemoryHub(new ChannelStore(settings, faults));
    }
  }
}
