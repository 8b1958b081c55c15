package dev.aitransport.benchmarks;

import dev.aitransport.session.ClientSession;
import dev.aitransport.session.View;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.WireMessage;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** What a whole client session costs. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@SuppressWarnings("NullAway.Init")
public class SessionBenchmark {
  static final int EARLIER = 1_000;
  static final int TOKENS = 1_000;

  @Param({"vercel-wire", "langchain4j", "spring-ai"})
  public String codecName;

  private Codec<?, ?, ?, ?> codec;
  private @Nullable ClientSession<?, ?> session;

  /** A conversation that waits in history. */
  @State(Scope.Thread)
  public static class Stored {
    @Param({"1000", "10000"})
    public int messages;

    private List<WireMessage> history;

    @Setup
    public void write() {
      history = new Traffic(messages).history();
    }
  }

  /** A conversation that has been opened, and the turn that comes next. */
  @State(Scope.Thread)
  public static class Opened {
    private List<WireMessage> history;
    private List<WireMessage> turn;
    private RecordedChannel channel;
    private View<?, ?> view;

    @Setup
    public void write() {
      Traffic traffic = new Traffic(EARLIER);
      history = traffic.history();
      turn = Traffic.parsedSeparately(traffic.liveTurn(TOKENS));
    }

    @Setup(Level.Invocation)
    public void open(SessionBenchmark benchmark) {
      channel = new RecordedChannel(history);
      view = benchmark.load(channel, EARLIER);
    }
  }

  @Setup
  public void prepare() {
    codec = Codecs.load(codecName);
  }

  @Benchmark
  public Object open(Stored stored) {
    return load(new RecordedChannel(stored.history), stored.messages);
  }

  /** The view is read after every delivery, and the turn's other messages count too. */
  @Benchmark
  @OperationsPerInvocation(TOKENS)
  public void token(Opened opened, Blackhole shown) {
    for (WireMessage delivery : opened.turn) {
      opened.channel.deliver(delivery);
      List<?> messages = opened.view.messages();
      shown.consume(messages.get(messages.size() - 1));
    }
    Checks.equal(opened.view.messages().size(), EARLIER + 2, "messages");
  }

  private View<?, ?> load(RecordedChannel channel, int messages) {
    // An open session counts towards the memory limit.
    if (session != null) {
      session.close();
    }
    session = ClientSession.open(channel, codec);
    View<?, ?> view = session.view();
    view.loadAll().join();
    Checks.equal(view.messages().size(), messages, "messages");
    return view;
  }
}
