package dev.aitransport.tck.internal;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.tck.internal.RecordedWrite.Fate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * One in-memory channel with a subscriber from the start. An encoder's writes wait here until
 * {@link #settle}, so that a try decides when, in which order and whether each one arrives.
 */
final class ObservedChannel implements ChannelWriter {
  private static final String CHANNEL = "tck";
  private static final int MAX_PAGE = 1000;
  private static final int MAX_WRITES = 10_000;
  private static final int PATIENCE_SECONDS = 120;
  private static final int UNAVAILABLE = 50300;

  /** Decides what becomes of an append or an update. */
  interface Faults {
    Fate of(Metrics.Write kind, OutgoingMessage change);
  }

  /**
   * A reader who attached after some of the writes.
   *
   * @param step how many steps of the reply had been told by then
   */
  record Joiner(int writes, int step, List<WireMessage> history, List<WireMessage> live) {
    @Override
    public String toString() {
      return "A reader who joins after write " + writes;
    }
  }

  private final VirtualScheduler scheduler = new VirtualScheduler();
  private final MemoryHub hub = MemoryHub.builder().scheduler(scheduler).build();
  private final Channel channel = hub.client("writer").open(CHANNEL);
  private final TrialChoices choices;
  private final List<WireMessage> live = new ArrayList<>();
  private final List<RecordedWrite> writes = new ArrayList<>();
  private final List<Joiner> joiners = new ArrayList<>();
  private final List<Runnable> inFlight = new ArrayList<>();
  private final Map<String, String> replayedSerials = new HashMap<>();
  private Faults faults = (kind, change) -> Fate.APPLIED;
  private boolean joining;
  private int limit = channel.maxMessageSize();
  private int step;

  ObservedChannel(TrialChoices choices) {
    this.choices = choices;
    attach(live);
  }

  /** Has a new reader attach now, and another after each write. */
  ObservedChannel withJoiners() {
    joining = true;
    join();
    return this;
  }

  ObservedChannel withFaults(Faults value) {
    faults = value;
    return this;
  }

  ObservedChannel withLimit(int bytes) {
    limit = bytes;
    return this;
  }

  EncoderOptions options() {
    return EncoderOptions.defaults().withScheduler(scheduler);
  }

  @Override
  public int maxMessageSize() {
    return limit;
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    return later(() -> apply(Metrics.Write.PUBLISH, "", messages, Fate.APPLIED))
        .thenApply(RecordedWrite::serials);
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    return change(Metrics.Write.APPEND, serial, change);
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return change(Metrics.Write.UPDATE, serial, change);
  }

  private CompletableFuture<Void> change(
      Metrics.Write kind, String serial, OutgoingMessage change) {
    return later(() -> apply(kind, serial, List.of(change), faults.of(kind, change)))
        .thenAccept(
            write -> {
              if (write.fate() != Fate.APPLIED) {
                throw new TransportException(UNAVAILABLE, "The kit failed this write on purpose");
              }
            });
  }

  private CompletableFuture<RecordedWrite> later(Supplier<RecordedWrite> write) {
    CompletableFuture<RecordedWrite> answer = new CompletableFuture<>();
    inFlight.add(() -> answer.complete(write.get()));
    return answer;
  }

  /** Makes a write of another stage again, on this stage's copy of its message. */
  void replay(Metrics.Write kind, List<String> serials, List<OutgoingMessage> messages, Fate fate) {
    List<String> own =
        apply(kind, replayedSerials.getOrDefault(serials.get(0), ""), messages, fate).serials();
    for (int i = 0; i < own.size(); i++) {
      replayedSerials.put(serials.get(i), own.get(i));
    }
  }

  void inject(OutgoingMessage message) {
    apply(Metrics.Write.PUBLISH, "", List.of(message), Fate.APPLIED);
  }

  void delete(String serial) {
    hub.delete(CHANNEL, serial);
  }

  private RecordedWrite apply(
      Metrics.Write kind, String serial, List<OutgoingMessage> messages, Fate fate) {
    Expect.that(writes.size() < MAX_WRITES, "The encoder never stops writing");
    List<String> serials = List.of(serial);
    if (kind == Metrics.Write.PUBLISH) {
      serials = scheduler.await(channel.publish(messages));
    } else if (fate != Fate.REFUSED) {
      scheduler.await(
          kind == Metrics.Write.APPEND
              ? channel.append(serial, messages.get(0))
              : channel.update(serial, messages.get(0)));
    }
    RecordedWrite write = new RecordedWrite(kind, serials, messages, fate, step);
    writes.add(write);
    if (joining && fate != Fate.REFUSED) {
      join();
    }
    return write;
  }

  private void join() {
    List<WireMessage> deliveries = new ArrayList<>();
    attach(deliveries);
    joiners.add(new Joiner(writes.size(), step, history(), deliveries));
  }

  private Channel attach(List<WireMessage> deliveries) {
    Channel reader = hub.client("reader").open(CHANNEL);
    scheduler.await(reader.attach(deliveries::add));
    return reader;
  }

  void countStep() {
    step++;
  }

  /** Lets the writes that are due arrive. Those that are in flight together do so in any order. */
  void settle() {
    do {
      while (!inFlight.isEmpty()) {
        inFlight.remove(choices.below(inFlight.size())).run();
      }
      scheduler.advance(options().appendInterval());
    } while (!inFlight.isEmpty());
  }

  /** Lets writes arrive and time pass until an encoder has closed. */
  void await(CompletableFuture<Void> closed) {
    settle();
    for (int seconds = 0; !closed.isDone(); seconds++) {
      Expect.that(seconds < PATIENCE_SECONDS, "The encoder's close never completes");
      scheduler.advance(Duration.ofSeconds(1));
      settle();
    }
    scheduler.await(closed);
  }

  List<RecordedWrite> writes() {
    return List.copyOf(writes);
  }

  List<WireMessage> live() {
    return List.copyOf(live);
  }

  List<Joiner> joiners() {
    return joiners;
  }

  /** Returns the latest version of each message, oldest first. */
  List<WireMessage> history() {
    return hub.history(CHANNEL);
  }

  /** Returns history as a new reader pages it: the newest page first, each page oldest first. */
  List<List<WireMessage>> pages(int size) {
    List<List<WireMessage>> pages = new ArrayList<>();
    try (Channel reader = attach(new ArrayList<>())) {
      Channel.Page page = scheduler.await(reader.history(Math.min(size, MAX_PAGE)));
      while (true) {
        List<WireMessage> messages = new ArrayList<>(page.messages());
        Collections.reverse(messages);
        pages.add(messages);
        if (!page.hasOlder()) {
          return pages;
        }
        page = scheduler.await(page.older());
      }
    }
  }

  /** Returns the messages that the start of the reply made, before any content. */
  List<WireMessage> createdInFirstStep() {
    Set<String> serials = new HashSet<>();
    writes.stream().filter(write -> write.step() == 1).forEach(w -> serials.addAll(w.serials()));
    return live.stream()
        .filter(m -> m.action() == WireMessage.Action.CREATE && serials.contains(m.serial()))
        .toList();
  }
}
