package dev.aitransport.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.TransportException;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** Records the agent's measurements. Tags never hold a channel or a user, so they stay few. */
final class MicrometerMetrics implements Metrics {
  static final String PREFIX = "ai.transport.";

  private final MeterRegistry registry;
  private final Counter started;
  private final Timer firstToken;
  private final Map<Write, DistributionSummary> writes = new EnumMap<>(Write.class);

  MicrometerMetrics(MeterRegistry registry) {
    this.registry = registry;
    this.started = registry.counter(PREFIX + "runs.started");
    this.firstToken = registry.timer(PREFIX + "first.token");
    for (Write kind : Write.values()) {
      writes.put(
          kind,
          DistributionSummary.builder(PREFIX + "writes")
              .baseUnit("bytes")
              .tag("kind", kind.name().toLowerCase(Locale.ROOT))
              .register(registry));
    }
  }

  @Override
  public void runStarted() {
    started.increment();
  }

  @Override
  public void runFinished(String outcome, Duration duration) {
    registry.timer(PREFIX + "runs", "outcome", outcome).record(duration);
  }

  @Override
  public void firstToken(Duration sinceRunStart) {
    firstToken.record(sinceRunStart);
  }

  @Override
  public void write(Write kind, int bytes) {
    requireNonNull(writes.get(kind)).record(bytes);
  }

  @Override
  public void recovery(TransportException cause) {
    count("recoveries", cause);
  }

  @Override
  public void retry(TransportException cause) {
    count("retries", cause);
  }

  @Override
  public void skipped(TransportException cause) {
    count("skipped", cause);
  }

  private void count(String name, TransportException cause) {
    registry.counter(PREFIX + name, "code", Integer.toString(cause.code())).increment();
  }
}
