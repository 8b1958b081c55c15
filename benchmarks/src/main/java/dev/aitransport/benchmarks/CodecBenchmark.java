package dev.aitransport.benchmarks;

import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What a codec costs for each token of a long reply. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(CodecBenchmark.TOKENS)
@SuppressWarnings("NullAway.Init")
public class CodecBenchmark {
  static final int TOKENS = 10_000;

  @Param({"vercel-wire", "langchain4j", "spring-ai"})
  public String codecName;

  private Codec<?, ?, ?, ?> codec;
  private List<WireMessage> deliveries;
  private List<WireMessage> parsed;
  private LongSupplier encoding;

  static List<WireMessage> reply() {
    return new Traffic(0)
        .liveTurn(TOKENS).stream()
            .filter(
                message ->
                    message.extras().transport().get(WireNames.STEP_START_SERIAL) != null
                        && !WireNames.STEP_END.equals(message.name()))
            .toList();
  }

  @Setup
  public void prepare() {
    codec = Codecs.load(codecName);
    deliveries = reply();
    parsed = Traffic.parsedSeparately(deliveries);
    encoding = encodingOf(codec, deliveries);
  }

  /** As an in-memory channel delivers them, a stream's appends share their headers. */
  @Benchmark
  public Object decode() {
    return decodeAndFold(codec, deliveries);
  }

  @Benchmark
  public Object decodeParsed() {
    return decodeAndFold(codec, parsed);
  }

  @Benchmark
  public long encode() {
    return encoding.getAsLong();
  }

  private static <O, P> Object decodeAndFold(Codec<?, O, P, ?> with, List<WireMessage> deliveries) {
    Decoder<?, O> decoder = with.createDecoder();
    P projection = with.init();
    for (WireMessage delivery : deliveries) {
      for (O output : decoder.decode(delivery).outputs()) {
        projection = with.foldOutput(projection, output, "reply");
      }
    }
    return with.getMessages(projection);
  }

  /** A decoder gives the same events as the codec's agent does. */
  private static <O> LongSupplier encodingOf(Codec<?, O, ?, ?> codec, List<WireMessage> reply) {
    Decoder<?, O> decoder = codec.createDecoder();
    List<O> events =
        reply.stream().flatMap(message -> decoder.decode(message).outputs().stream()).toList();
    Headers headers = reply.get(0).extras().transport();
    return () -> {
      RecordedChannel channel = new RecordedChannel(List.of());
      Encoder<?, O> encoder =
          codec.createEncoder(EncoderCore.create(channel, headers, Traffic.NO_MERGING));
      events.forEach(encoder::publishOutput);
      encoder.close().join();
      return Checks.equal(
          channel.charactersAppended(), (long) TOKENS * Traffic.TOKEN_LENGTH, "characters");
    };
  }
}
