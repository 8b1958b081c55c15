package dev.aitransport.benchmarks;

import dev.aitransport.memory.MemoryHub;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Runs the measurements, and prints them as a Markdown table. */
public final class Report {
  private static final List<String> CODECS = List.of("vercel-wire", "langchain4j", "spring-ai");
  private static final Duration MERGING = Duration.ofMillis(40);
  private static final int MOST_RUNS = 5_000;
  private static final int LATENCY_TARGET_MILLIS = 100;

  private interface Part {
    void run() throws Exception;
  }

  private Report() {}

  /** Runs the named parts, or all of them. */
  public static void main(String[] args) throws Exception {
    Map<String, Part> parts = new LinkedHashMap<>();
    parts.put("codec", Report::codec);
    parts.put("session", Report::session);
    parts.put("open", Report::open);
    parts.put("bytes", Report::bytes);
    parts.put("first-token", Report::firstToken);
    parts.put("length", Report::length);
    parts.put("load", Report::load);
    parts.put("heap", Report::heap);
    parts.put("merging", Report::merging);
    parts.put("rest", Report::rest);
    if (!parts.keySet().containsAll(List.of(args))) {
      System.err.println("benchmarks/run: the parts are " + String.join(", ", parts.keySet()));
      System.exit(2);
    }
    System.out.println("| Work | JavaScript SDK | Java | Ratio |\n| --- | --- | --- | --- |");
    for (Map.Entry<String, Part> part : parts.entrySet()) {
      if (args.length == 0 || List.of(args).contains(part.getKey())) {
        part.getValue().run();
      }
    }
  }

  private static void codec() throws Exception {
    Path reply = JavaScriptSdk.file("reply", CodecBenchmark.reply());
    Jmh decode = Jmh.run(CodecBenchmark.class, "decode");
    compare(
        "Decode and fold, per token", "ns", JavaScriptSdk.measure("decode", reply), decode::nanos);
    Jmh parsed = Jmh.run(CodecBenchmark.class, "decodeParsed");
    compare(
        "The same, with headers parsed anew for each",
        "ns",
        JavaScriptSdk.measure("decodeParsed", reply),
        parsed::nanos);
    Jmh encode = Jmh.run(CodecBenchmark.class, "encode");
    compare("Encode, per token", "ns", JavaScriptSdk.measure("encode", reply), encode::nanos);
  }

  private static void session() throws Exception {
    Traffic traffic = new Traffic(SessionBenchmark.EARLIER);
    Path history = JavaScriptSdk.file("earlier", traffic.history());
    Path turn = JavaScriptSdk.file("turn", traffic.liveTurn(SessionBenchmark.TOKENS));
    Jmh token = Jmh.run(SessionBenchmark.class, "token");
    compare(
        "Session to view, per token",
        "ns",
        JavaScriptSdk.measure("token", history, turn),
        token::nanos);
  }

  private static void open() throws Exception {
    Jmh open = Jmh.run(SessionBenchmark.class, "open");
    for (int messages : List.of(1_000, 10_000)) {
      double theirs =
          JavaScriptSdk.measure(
              "open", JavaScriptSdk.file("history", new Traffic(messages).history()));
      compare(
          format("Opening %,d messages", messages),
          "ms",
          theirs / 1e6,
          codec -> open.nanos(codec, "" + messages) / 1e6);
    }
    row(
        "Opening 10,000 against 1,000",
        "",
        "",
        each("%.1f", codec -> open.nanos(codec, "10000") / open.nanos(codec, "1000")));
  }

  private static void bytes() throws Exception {
    row(
        "Bytes published per token",
        format("%.0f", JavaScriptSdk.measure("bytes", Scenarios.BYTES_TOKENS)),
        format(
            "LangChain4j %.0f, Spring AI %.0f",
            Scenarios.bytesPerToken("langchain4j"), Scenarios.bytesPerToken("spring-ai")),
        "");
  }

  private static void firstToken() throws Exception {
    double theirs = JavaScriptSdk.measure("firstToken");
    double ours = Scenarios.firstTokenMillis();
    row(
        "Run start to first token",
        format("%.0f ms", theirs),
        format("%.0f ms", ours),
        format("%.2f", ours / theirs));
  }

  private static void length() throws Exception {
    Jmh reply = Jmh.run(LengthBenchmark.class, "reply");
    for (String content : List.of("text", "arguments")) {
      row(
          "Per token, 1,000,000 against 10,000, " + content,
          "",
          "",
          each(
              "%.2f",
              codec ->
                  reply.nanos(codec, content, "1000000")
                      / 100
                      / reply.nanos(codec, content, "10000")));
    }
  }

  private static Load.Result inMemory(Load load) {
    // What an earlier load left behind is not this one's to collect.
    ManagementFactory.getMemoryMXBean().gc();
    MemoryHub hub = MemoryHub.create();
    return load.run(hub.client("agent"), hub.client("user"));
  }

  private static void load() throws Exception {
    for (int warmUp = 0; warmUp < 3; warmUp++) {
      inMemory(new Load(MOST_RUNS / 2, 50, 5, MERGING));
    }
    boolean theyHold = true;
    for (int runs : List.of(100, 200, 500, 1_000, 2_000, 3_000, 4_000, MOST_RUNS)) {
      Load.Result ours = inMemory(new Load(runs, 50, 10, MERGING));
      double theirs = theyHold ? JavaScriptSdk.measure("load", runs) : 0;
      row(
          format("%,d concurrent runs, p99", runs),
          theyHold ? format("%,.0f ms", theirs) : "",
          format("%,.0f ms, %d threads", ours.p99Millis(), ours.threads()),
          "");
      theyHold &= theirs < LATENCY_TARGET_MILLIS;
    }
  }

  private static void heap() {
    double[] heap = Scenarios.heapAfterRuns(100_000);
    row(
        "Heap after 10,000, 50,000 and 100,000 runs",
        "",
        format("%.1f, %.1f, %.1f MiB", heap[0], heap[4], heap[9]),
        "");
  }

  private static void merging() {
    for (Duration interval : List.of(MERGING, Duration.ZERO)) {
      Load.Result result = inMemory(new Load(10, 150, 5, interval));
      row(
          format("Token to reader, append interval %d ms", interval.toMillis()),
          "",
          format("median %.0f ms, p99 %.0f ms", result.medianMillis(), result.p99Millis()),
          "");
    }
  }

  private static void rest() {
    Scenarios.restAppendsPerSecond(16, 2_000);
    row(
        "REST writer, appends a second",
        "",
        format(
            "%,.0f on one stream, %,.0f on 16",
            Scenarios.restAppendsPerSecond(1, 10_000), Scenarios.restAppendsPerSecond(16, 2_000)),
        "");
  }

  private static void compare(
      String work, String unit, double theirs, ToDoubleFunction<String> ours) {
    String number = unit.equals("ns") ? "%,.0f" : "%,.1f";
    row(
        work,
        format(number, theirs) + " " + unit,
        each(number, ours) + " " + unit,
        each("%.1f", codec -> theirs / ours.applyAsDouble(codec)));
  }

  private static String each(String number, ToDoubleFunction<String> value) {
    return String.join(
        " / ", CODECS.stream().map(codec -> format(number, value.applyAsDouble(codec))).toList());
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  private static void row(String... cells) {
    System.out.println("| " + String.join(" | ", cells) + " |");
  }
}
