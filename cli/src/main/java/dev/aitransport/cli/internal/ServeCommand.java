package dev.aitransport.cli.internal;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "serve",
    header = "Run a local server that speaks Ably's protocol.",
    customSynopsis = "ait serve [--port=N] [OPTION...]",
    description = {
      "Ably's own clients can use it in place of the service. It binds 127.0.0.1, keeps messages"
          + " in memory, and runs until SIGTERM or Ctrl-C.",
      "",
      "P is a probability from 0 to 1. A fault given without P strikes every time."
    },
    footer = {"Example:", "  ait serve --port 0 --refuse-append 0.2 --latency 20 --seed 7"})
final class ServeCommand implements Callable<Integer> {
  private final Console console;

  @Option(
      names = "--port",
      paramLabel = "N",
      converter = NumericOptions.Port.class,
      description = "The port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
  int port = 8765;

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description =
          "Accept only this key (app.name:secret) and tokens signed with it. Default: any.")
  @Nullable String key;

  @Option(
      names = "--max-message-size",
      paramLabel = "BYTES",
      converter = NumericOptions.Count.class,
      description = "The limit for a message with its appends. Default: ${DEFAULT-VALUE}.")
  int maxMessageSize = 64 * 1024;

  @Option(
      names = "--enforce-limits",
      description = "Apply Ably's limits (50, 50 and 200) where the next three are not given.")
  boolean enforceLimits;

  @Option(
      names = "--channel-rate",
      paramLabel = "N",
      converter = NumericOptions.Count.class,
      description = "Messages a second that a channel takes.")
  int channelRate;

  @Option(
      names = "--connection-rate",
      paramLabel = "N",
      converter = NumericOptions.Count.class,
      description = "Messages a second that a connection may send.")
  int connectionRate;

  @Option(
      names = "--channel-limit",
      paramLabel = "N",
      converter = NumericOptions.Count.class,
      description = "Channels that a connection may attach.")
  int channelLimit;

  @Option(
      names = "--new-connection-rate",
      paramLabel = "N",
      converter = NumericOptions.Count.class,
      description = "Connections that may open each second (80021). Ably's Free plan has 42.")
  int newConnectionRate;

  @Option(
      names = "--new-channel-rate",
      paramLabel = "N",
      converter = NumericOptions.Count.class,
      description = "Channels that may come into use each second (90021).")
  int newChannelRate;

  @Option(
      names = "--connection-limit",
      paramLabel = "N",
      converter = NumericOptions.Count.class,
      description = "Connections that may be open at once (40111).")
  int connectionLimit;

  @Option(
      names = "--append-namespace",
      paramLabel = "NAME",
      description = "Only this namespace has the append rule; repeatable. Default: all have it.")
  String @Nullable [] appendNamespaces;

  @Option(
      names = "--attach-point-lifetime",
      paramLabel = "MS",
      converter = NumericOptions.Count.class,
      description =
          "How long history can begin at an attach point (90008). Default: ${DEFAULT-VALUE}.")
  int attachPointLifetime = 120_000;

  @Option(
      names = "--history-lag",
      paramLabel = "MS",
      converter = NumericOptions.Count.class,
      description = "Serve history as another region would (40024), this far behind.")
  int historyLag;

  @Option(
      names = "--latency",
      paramLabel = "MS",
      converter = NumericOptions.Count.class,
      description = "Delay each trip, one way, by this long.")
  int latency;

  @Option(
      names = "--jitter",
      paramLabel = "MS",
      converter = NumericOptions.Count.class,
      description = "Add a random delay of up to this long.")
  int jitter;

  @Option(
      names = "--drop-connections",
      paramLabel = "MS",
      converter = NumericOptions.Count.class,
      description = "Close every socket at this interval.")
  int dropInterval;

  @Option(
      names = "--renew-connections",
      paramLabel = "MS",
      converter = NumericOptions.Count.class,
      description = "Renew every connection at this interval, as before a token's expiry.")
  int renewalInterval;

  @Option(names = "--fail-resume", description = "A client that reconnects cannot resume.")
  boolean failResume;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of the random faults. Default: ${DEFAULT-VALUE}.")
  long seed;

  // FaultOptions sets these two.
  Map<Fault, Double> probabilities = new HashMap<>();
  double dropAfterApply;

  ServeCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws InterruptedException, ExecutionException {
    CompletableFuture<Void> stop = console.stopRequested();
    try (LocalAblyServer server = start()) {
      console.out().println("listening on " + server.uri());
      ScheduledExecutorService timers = Executors.newSingleThreadScheduledExecutor();
      try {
        repeat(timers, dropInterval, server::dropConnections);
        repeat(timers, renewalInterval, server::renewConnections);
        stop.get();
      } finally {
        timers.shutdown();
      }
    }
    return 0;
  }

  private static void repeat(ScheduledExecutorService timers, int millis, Runnable fault) {
    if (millis > 0) {
      timers.scheduleWithFixedDelay(fault, millis, millis, TimeUnit.MILLISECONDS);
    }
  }

  private LocalAblyServer start() {
    Faults faults =
        Faults.seeded(seed).withJitter(Duration.ofMillis(jitter)).withRateLimit(channelRate);
    for (Map.Entry<Fault, Double> fault : probabilities.entrySet()) {
      faults = faults.with(fault.getKey(), fault.getValue());
    }
    LocalAblyServer.Builder builder =
        LocalAblyServer.builder()
            .port(port)
            .maxMessageSize(maxMessageSize)
            .latency(Duration.ofMillis(latency))
            .faults(faults)
            .connectionFaults(
                ConnectionFaults.none()
                    .withDropAfterApply(dropAfterApply)
                    .withFailedResume(failResume)
                    .withRateLimit(connectionRate)
                    .withChannelLimit(channelLimit)
                    .withNewConnectionRate(newConnectionRate)
                    .withNewChannelRate(newChannelRate)
                    .withConnectionLimit(connectionLimit)
                    .withAttachPointLifetime(Duration.ofMillis(attachPointLifetime))
                    .withHistoryLag(Duration.ofMillis(historyLag)));
    if (appendNamespaces != null) {
      builder.appendNamespaces(appendNamespaces);
    }
    if (key != null) {
      builder.key(key);
    }
    return (enforceLimits ? builder.enforceLimits() : builder).start();
  }
}
