package dev.aitransport.spi;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One user's handle on the channel that holds a conversation. */
public interface Channel extends ChannelWriter, AutoCloseable {
  /** Returns the channel's name. */
  String name();

  /** Returns the identity that writes carry, or null if none. It is known once attached. */
  @Nullable String clientId();

  /**
   * Starts delivering messages, this handle's own included. Call it once, or again after it has
   * failed with {@link TransportException#TIMEOUT}. Everything written after the future completes
   * is delivered, and everything else is in {@link #history}.
   */
  CompletableFuture<Void> attach(Listener listener);

  /**
   * Fetches the newest page of history: the latest version of each message, back from the point
   * where continuity last began. It may overlap with what was delivered live.
   */
  CompletableFuture<Page> history(int pageSize);

  /** Stops deliveries and releases what the handle holds. Further calls do nothing. */
  @Override
  void close();

  /** Receives a channel's traffic, one call at a time. It must be quick and must not block. */
  interface Listener {
    /** A message was created or changed. */
    void onMessage(WireMessage message);

    /** Deliveries have started again after a gap, which {@link Channel#history} now covers. */
    default void onDiscontinuity() {}

    /** The channel has failed for good; nothing more is delivered. */
    default void onFailure(TransportException cause) {}
  }

  /** One page of history. */
  interface Page {
    /** Returns the messages, newest first. */
    List<WireMessage> messages();

    /** Returns whether there may be older messages. */
    boolean hasOlder();

    /** Fetches the page before this one. It may be called again after a failure. */
    CompletableFuture<Page> older();
  }
}
