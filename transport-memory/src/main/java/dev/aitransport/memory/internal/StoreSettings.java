package dev.aitransport.memory.internal;

import dev.aitransport.spi.Scheduler;
import java.time.Duration;

/**
 * What is fixed for the life of a store.
 *
 * @param replayedChanges how many changes each channel keeps for readers that resume
 */
public record StoreSettings(
    Scheduler scheduler,
    Duration latency,
    int maxMessageSize,
    int retainedMessages,
    int retainedIdleChannels,
    int replayedChanges) {
  public static final int ABLY_MESSAGE_SIZE = 64 * 1024;
}
