package dev.aitransport.benchmarks;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.session.Agent;
import dev.aitransport.session.AgentSession;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.io.BufferedReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** The measurements that take real time, sockets or whole processes. */
final class Scenarios {
  static final int BYTES_TOKENS = 1_000;

  private static final int FIRST_TOKEN_TRIES = 15;
  private static final int RUNS_AT_ONCE = 50;

  private Scenarios() {}

  private static Flow.Publisher<UIChunk> atOnce(int tokens) {
    return JdkFlowAdapter.publisherToFlowPublisher(Flux.fromIterable(Traffic.textReply(tokens)));
  }

  /** Returns the median time from an attached agent's invocation to a reader's first text. */
  static double firstTokenMillis() {
    MemoryHub hub = MemoryHub.builder().roundTrip(Duration.ofMillis(50)).build();
    double[] millis = new double[FIRST_TOKEN_TRIES];
    for (int n = 0; n < millis.length; n++) {
      try (var reader =
              ClientSession.open(hub.client("user").open("ai:" + n), VercelCodec.create());
          var agent =
              AgentSession.open(hub.client("agent").open("ai:" + n), VercelCodec.create())) {
        // This loads history, as the JavaScript agent also does before its clock starts.
        agent.endStaleRuns(Duration.ofDays(1)).join();
        Send<UIChunk> send = reader.view().sendText("Hi");
        send.sent().join();
        CompletableFuture<Long> shown = new CompletableFuture<>();
        reader
            .view()
            .onChange(
                snapshot -> {
                  if (snapshot.size() > 1 && !snapshot.get(1).message().text().isEmpty()) {
                    shown.complete(System.nanoTime());
                  }
                });
        long start = System.nanoTime();
        agent.handle(send.invocation(), turn -> atOnce(10)).join();
        millis[n] = (shown.join() - start) / 1e6;
      }
    }
    Arrays.sort(millis);
    return millis[millis.length / 2];
  }

  /** Returns all that {@code bin/ait agent} publishes for a reply, divided by its tokens. */
  static double bytesPerToken(String codecName) throws IOException, InterruptedException {
    try (LocalAblyServer server = LocalAblyServer.start();
        AblyChannels channels = AblyChannels.local(server.uri(), "user");
        var reader = ClientSession.open(channels.open("ai:bytes"), VercelCodec.create())) {
      ProcessBuilder command =
          new ProcessBuilder(
              "bin/ait",
              "agent",
              "--codec",
              codecName,
              "--port",
              "0",
              "--token-rate",
              "150",
              "--ably",
              server.uri().toString());
      command.environment().remove("ABLY_API_KEY");
      Process agent = command.redirectError(ProcessBuilder.Redirect.DISCARD).start();
      try (BufferedReader lines = agent.inputReader(StandardCharsets.UTF_8)) {
        String address =
            Objects.requireNonNull(lines.readLine(), "bin/ait agent did not start")
                .replace("listening on ", "");
        String text =
            IntStream.range(0, BYTES_TOKENS)
                .mapToObj(Traffic::token)
                .collect(Collectors.joining())
                .strip();
        Send<UIChunk> send = reader.view().sendText("echo " + text);
        send.sent().join();
        long before = server.stats().bytes();
        Invoker.http(URI.create(address + "/api/chat")).invoke(send.invocation()).join();
        send.result().join();
        Checks.equal(reader.view().messages().get(1).text().length(), text.length(), "characters");
        return (double) (server.stats().bytes() - before) / BYTES_TOKENS;
      } finally {
        agent.destroy();
        agent.waitFor();
      }
    }
  }

  /** Returns the live heap in MiB after each tenth of the runs, each in a new conversation. */
  static double[] heapAfterRuns(int runs) {
    MemoryHub hub = MemoryHub.builder().retainIdleChannels(RUNS_AT_ONCE).build();
    double[] heap = new double[10];
    try (Agent agent =
        Agent.create(hub.client("agent"), VercelCodec.create(), turn -> atOnce(20))) {
      SessionOptions options = SessionOptions.builder().invoker(agent::handle).build();
      for (int done = 0; done < runs; ) {
        List<CompletableFuture<RunStatus>> batch =
            IntStream.range(done, done + RUNS_AT_ONCE)
                .mapToObj(
                    n ->
                        ask(
                            ClientSession.open(
                                hub.client("user").open("ai:" + n), VercelCodec.create(), options)))
                .toList();
        Checks.equal(
            batch.stream().filter(run -> run.join() == RunStatus.COMPLETE).count(),
            RUNS_AT_ONCE,
            "complete runs");
        done += RUNS_AT_ONCE;
        if (done % (runs / heap.length) == 0) {
          ManagementFactory.getMemoryMXBean().gc();
          heap[done * heap.length / runs - 1] =
              ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1048576.0;
        }
      }
    }
    return heap;
  }

  private static CompletableFuture<RunStatus> ask(ClientSession<UIChunk, UIMessage> reader) {
    return reader
        .view()
        .sendText("Hi")
        .result()
        .thenApply(run -> run.status())
        .whenComplete((status, thrown) -> reader.close());
  }

  /** Returns how many appends a second reach a reader from the REST writer, with no rate limit. */
  static double restAppendsPerSecond(int streams, int appendsEach) {
    try (LocalAblyServer server = LocalAblyServer.builder().maxMessageSize(1 << 20).start();
        AblyChannels writers =
            AblyChannels.builder()
                .local(server.uri())
                .clientId("agent")
                .writer(AblyChannels.Writer.REST)
                .channelRate(0)
                .connectionRate(0)
                .build();
        AblyChannels readers = AblyChannels.local(server.uri(), "user")) {
      Extras extras = CodecBenchmark.reply().get(3).extras();
      OutgoingMessage token = new OutgoingMessage(null, TextNode.valueOf(Traffic.token(0)), extras);
      AtomicLong unseen = new AtomicLong((long) streams * (appendsEach + 1));
      CompletableFuture<Long> end = new CompletableFuture<>();
      for (int n = 0; n < streams; n++) {
        readers
            .open("ai:" + n)
            .attach(
                message -> {
                  if (unseen.decrementAndGet() == 0) {
                    end.complete(System.nanoTime());
                  }
                })
            .join();
      }
      long start = System.nanoTime();
      for (int n = 0; n < streams; n++) {
        Channel channel = writers.open("ai:" + n);
        CompletableFuture<String> serial =
            channel
                .publish(
                    List.of(new OutgoingMessage(WireNames.OUTPUT, TextNode.valueOf(""), extras)))
                .thenApply(serials -> serials.get(0));
        for (int sent = 0; sent < appendsEach; sent++) {
          serial =
              serial.thenCompose(known -> channel.append(known, token).thenApply(unused -> known));
        }
        serial.exceptionally(thrown -> String.valueOf(end.completeExceptionally(thrown)));
      }
      return 1e9 * streams * appendsEach / (end.join() - start);
    }
  }
}
