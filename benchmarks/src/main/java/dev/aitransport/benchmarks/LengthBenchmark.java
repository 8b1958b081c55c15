package dev.aitransport.benchmarks;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Headers;
import dev.aitransport.vercel.UIChunk;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One reply from a codec's encoder through a channel to its accumulator, at two lengths. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@SuppressWarnings("NullAway.Init")
public class LengthBenchmark {
  @Param({"vercel-wire", "langchain4j", "spring-ai"})
  public String codecName;

  @Param({"text", "arguments"})
  public String content;

  @Param({"10000", "1000000"})
  public int tokens;

  private Codec<?, ?, ?, ?> codec;
  private List<UIChunk> chunks;

  @Setup
  public void prepare() {
    codec = Codecs.load(codecName);
    chunks = content.equals("text") ? Traffic.textReply(tokens) : Traffic.toolReply(tokens);
  }

  @Benchmark
  public long reply() {
    return relay(codec);
  }

  /** A first channel makes the codec's own events as they are needed, so that none is stored. */
  private <O, M> long relay(Codec<?, O, ?, M> with) {
    MemoryHub hub = MemoryHub.create();
    Headers headers = Traffic.outputHeaders("question");
    Channel source = hub.client("model").open("source");
    Channel target = hub.client("agent").open("target");

    Accumulator<?, M> reader = Accumulator.create(with);
    // An accumulator folds as deliveries come only once it has been read.
    Checks.equal(reader.messages().size(), 0, "messages");
    target.attach(reader::accept).join();
    Encoder<?, O> encoder =
        with.createEncoder(EncoderCore.create(target, headers, Traffic.NO_MERGING));
    Decoder<?, O> events = with.createDecoder();
    source
        .attach(message -> events.decode(message).outputs().forEach(encoder::publishOutput))
        .join();

    Encoder<?, UIChunk> model = Traffic.encoder(source, headers);
    chunks.forEach(model::publishOutput);
    model.close().thenCompose(unused -> encoder.close()).join();
    return Checks.equal(reader.completedMessages().size(), 1, "replies");
  }
}
