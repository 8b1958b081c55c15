package dev.aitransport.ably.internal;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Holds one connection's writes until the budgets allow them. Channels take turns, and within a
 * channel writes go in order. An encoder keeps one write a stream waiting, so that order is fair to
 * streams, and the longer a write is held the more text the next one carries. For one thread only.
 */
final class WriteQueue {
  /** A channel's 1 MiB a second, as a share of each of its 50 messages. */
  private static final double BYTES_PER_MESSAGE = 1024 * 1024 / 50.0;

  private static final int CHANNEL_RATE_LIMIT = 42913;
  private static final int CHANNEL_BANDWIDTH_LIMIT = 42914;

  /** A write as the queue sees it. */
  interface Job {
    int messages();

    int bytes();

    /** Returns whether it travels on the connection, either going out or as its echo. */
    boolean usesConnection();

    /** Returns whether its caller no longer waits, so that it need not be sent. */
    boolean isAbandoned();

    /** Sends it. The result always completes, and does so on the queue's thread. */
    CompletableFuture<?> send();
  }

  private final Scheduler scheduler;
  private final int channelRate;
  private final RateBudget connection;
  private final RateBudget othersShare;
  private final Set<Lane> turns = new LinkedHashSet<>();
  private int inFlightPerChannel;
  private Registration wakeUp = () -> {};

  /** Nothing is sent until {@link #allowInFlight} says so. */
  WriteQueue(Scheduler scheduler, int channelRate, int connectionRate) {
    this.scheduler = scheduler;
    this.channelRate = channelRate;
    this.connection = new RateBudget(connectionRate, scheduler.nanoTime());
    this.othersShare = new RateBudget((connectionRate + 1) / 2, scheduler.nanoTime());
  }

  /** Sets how many writes of one channel may await their answer. Zero holds everything. */
  void allowInFlight(int perChannel) {
    inFlightPerChannel = perChannel;
    pump();
  }

  /** Counts a delivery of someone else's message, but leaves our writes half the budget. */
  void countDelivery() {
    long now = scheduler.nanoTime();
    if (othersShare.waitFor(1, now) == 0) {
      othersShare.spend(1, now);
      connection.spend(1, now);
    }
  }

  Lane newLane() {
    return new Lane();
  }

  private void pump() {
    wakeUp.close();
    long wait = 0;
    while (wait == 0) {
      wait = sendNext(scheduler.nanoTime());
    }
    if (wait != Long.MAX_VALUE) {
      wakeUp = scheduler.schedule(this::pump, Duration.ofNanos(wait));
    }
  }

  /** Sends one write and returns 0, or returns how long it is until one can go. */
  private long sendNext(long now) {
    long soonest = Long.MAX_VALUE;
    boolean connectionClaimed = false;
    for (Iterator<Lane> lanes = turns.iterator(); lanes.hasNext(); ) {
      Lane lane = lanes.next();
      Job job = lane.head();
      if (job == null) {
        lanes.remove();
        continue;
      }
      if (lane.inFlight >= inFlightPerChannel) {
        continue;
      }
      long wait = lane.budget.waitFor(channelCost(job), now);
      if (wait == 0 && job.usesConnection()) {
        if (connectionClaimed) {
          continue;
        }
        // It is this one's turn: small writes behind it must not starve a batch.
        connectionClaimed = true;
        wait = connection.waitFor(job.messages(), now);
      }
      if (wait == 0) {
        lanes.remove();
        turns.add(lane);
        lane.sendHead(now);
        return 0;
      }
      soonest = Math.min(soonest, wait);
    }
    return soonest;
  }

  private static double channelCost(Job job) {
    return Math.max(job.messages(), job.bytes() / BYTES_PER_MESSAGE);
  }

  /** One channel's writes and budget. */
  final class Lane {
    private final Queue<Job> jobs = new ArrayDeque<>();
    private final RateBudget budget = new RateBudget(channelRate, scheduler.nanoTime());
    private int inFlight;

    void add(Job job) {
      jobs.add(job);
      turns.add(this);
      pump();
    }

    /** Returns a lane of another queue that has taken over the writes not yet sent. */
    Lane moveTo(WriteQueue queue) {
      Lane moved = queue.newLane();
      moved.jobs.addAll(jobs);
      jobs.clear();
      queue.turns.add(moved);
      queue.scheduler.execute(queue::pump);
      return moved;
    }

    private @Nullable Job head() {
      while (!jobs.isEmpty() && jobs.element().isAbandoned()) {
        jobs.remove();
      }
      return jobs.peek();
    }

    private void sendHead(long now) {
      Job job = jobs.remove();
      budget.spend(channelCost(job), now);
      if (job.usesConnection()) {
        connection.spend(job.messages(), now);
      }
      inFlight++;
      job.send().whenCompleteAsync((answer, failure) -> answered(failure), scheduler);
    }

    private void answered(@Nullable Throwable failure) {
      inFlight--;
      int code = failure == null ? 0 : AblyErrors.of(failure).code();
      if (code / 100 == 429) {
        budget.slowDown(scheduler.nanoTime());
        if (code != CHANNEL_RATE_LIMIT && code != CHANNEL_BANDWIDTH_LIMIT) {
          connection.slowDown(scheduler.nanoTime());
        }
      }
      pump();
    }
  }
}
