package dev.aitransport.benchmarks;

import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.Channels;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Concurrent runs, each on its own channel with its own reader. A token's latency counts from when
 * it was due, so a model that is held up counts against us.
 */
record Load(int runs, int tokensPerSecond, int seconds, Duration appendInterval) {
  private static final long TICK_NANOS = 2_000_000;
  private static final long LEAD_NANOS = 100_000_000;

  /** The runs begin spread over this time, as they would not all begin in one millisecond. */
  private static final long RAMP_NANOS = 2_000_000_000;

  record Result(double medianMillis, double p99Millis, int threads) {}

  Result run(Channels agentSide, Channels readerSide) {
    int tokens = tokensPerSecond * seconds;
    List<PacedModel> models =
        Stream.generate(() -> new PacedModel(tokens, tokensPerSecond)).limit(runs).toList();
    int[] micros = new int[runs * tokens];
    List<ClientSession<UIChunk, UIMessage>> readers = new ArrayList<>();
    List<CompletableFuture<?>> waits = new ArrayList<>();
    try (Agent agent =
        Agent.create(
            agentSide,
            VercelCodec.create(),
            SessionOptions.builder().appendInterval(appendInterval).build(),
            turn -> models.get(Integer.parseInt(turn.messages().get(0).text())))) {
      SessionOptions options = SessionOptions.builder().invoker(agent::handle).build();
      String prefix = "ai:" + System.nanoTime() + ":";
      for (int n = 0; n < runs; n++) {
        ClientSession<UIChunk, UIMessage> reader =
            ClientSession.open(readerSide.open(prefix + n), VercelCodec.create(), options);
        Stopwatch stopwatch = new Stopwatch(models.get(n), micros, n * tokens, tokens);
        reader.view().onChange(stopwatch);
        waits.add(stopwatch.sawAll);
        waits.add(
            reader.view().sendText(Integer.toString(n)).result().thenAccept(Load::requireComplete));
        readers.add(reader);
      }
      int threads = play(models);
      CompletableFuture.allOf(waits.toArray(CompletableFuture<?>[]::new))
          .orTimeout(2, TimeUnit.MINUTES)
          .join();
      Arrays.sort(micros);
      return new Result(
          micros[micros.length / 2] / 1e3, micros[(int) (micros.length * 0.99)] / 1e3, threads);
    } finally {
      readers.forEach(ClientSession::close);
    }
  }

  /** Returns how many threads the process had at most. */
  private int play(List<PacedModel> models) {
    while (!models.stream().allMatch(PacedModel::isCalled)) {
      LockSupport.parkNanos(TICK_NANOS);
    }
    ManagementFactory.getThreadMXBean().resetPeakThreadCount();
    long start = System.nanoTime() + LEAD_NANOS;
    for (int n = 0; n < runs; n++) {
      models.get(n).startAt(start + RAMP_NANOS * n / runs);
    }
    for (boolean going = true; going; ) {
      LockSupport.parkNanos(TICK_NANOS);
      long now = System.nanoTime();
      going = false;
      for (PacedModel model : models) {
        going |= model.tick(now);
      }
    }
    return ManagementFactory.getThreadMXBean().getPeakThreadCount();
  }

  private static void requireComplete(RunInfo run) {
    if (run.status() != RunStatus.COMPLETE) {
      throw new IllegalStateException("A run ended as " + run.status(), run.error());
    }
  }

  /** Notes when a reader's view first shows each token. */
  private static final class Stopwatch implements Consumer<List<ViewMessage<UIMessage>>> {
    final CompletableFuture<Boolean> sawAll = new CompletableFuture<>();
    private final PacedModel model;
    private final int[] micros;
    private final int offset;
    private final int tokens;
    private int seen;

    Stopwatch(PacedModel model, int[] micros, int offset, int tokens) {
      this.model = model;
      this.micros = micros;
      this.offset = offset;
      this.tokens = tokens;
    }

    @Override
    public void accept(List<ViewMessage<UIMessage>> snapshot) {
      int shown =
          snapshot.size() < 2
              ? 0
              : snapshot.get(1).message().text().length() / Traffic.TOKEN_LENGTH;
      for (long now = System.nanoTime(); seen < shown; seen++) {
        micros[offset + seen] = (int) ((now - model.dueTime(seen)) / 1_000);
      }
      if (seen == tokens) {
        sawAll.complete(true);
      }
    }
  }
}
