package dev.aitransport.boot.internal;

import dev.aitransport.session.RunInfo;
import dev.aitransport.spi.internal.CallObserver;
import dev.aitransport.spi.internal.Failures;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Observes a run under the request that started or resumed it. It begins with the run's first task,
 * because a repeated invocation, or one for a Stop, has no run of its own.
 */
final class RunObservation {
  private final ObservationRegistry registry;
  private final @Nullable Observation request;
  private final String conversation;
  // This object's lock guards it.
  private @Nullable Observation run;

  /** Call it on the request's thread. */
  RunObservation(ObservationRegistry registry, String conversation) {
    this.registry = registry;
    this.request = registry.getCurrentObservation();
    this.conversation = conversation;
  }

  synchronized Observation begun() {
    if (run == null) {
      run =
          under(request, "run")
              .highCardinalityKeyValue(MicrometerMetrics.PREFIX + "conversation", conversation)
              .start();
    }
    return run;
  }

  void end(@Nullable RunInfo left, @Nullable Throwable failure) {
    Observation ended;
    synchronized (this) {
      if (run == null) {
        run = Observation.NOOP;
        return;
      }
      ended = run;
    }
    if (left != null) {
      ended.highCardinalityKeyValue(MicrometerMetrics.PREFIX + "run.id", left.id());
    }
    String outcome = left == null ? "error" : left.status().name().toLowerCase(Locale.ROOT);
    stop(ended.lowCardinalityKeyValue("outcome", outcome), left == null ? failure : left.error());
  }

  CallObserver.Call modelCall() {
    return new ObservedCall(under(begun(), "model").start());
  }

  /** A tool provider may make up names, so they are kept out of the meters' tags. */
  CallObserver.Call toolCall(String name) {
    return new ObservedCall(
        under(begun(), "tool")
            .contextualName("tool " + name)
            .highCardinalityKeyValue(MicrometerMetrics.PREFIX + "tool.name", name)
            .start());
  }

  private Observation under(@Nullable Observation parent, String name) {
    return Observation.createNotStarted(MicrometerMetrics.PREFIX + name, registry)
        .parentObservation(parent);
  }

  private static void stop(Observation observation, @Nullable Throwable failure) {
    if (failure != null) {
      observation.error(Failures.unwrap(failure));
    }
    observation.stop();
  }

  private static final class ObservedCall implements CallObserver.Call {
    private final Observation observation;
    private final AtomicBoolean ended = new AtomicBoolean();

    ObservedCall(Observation observation) {
      this.observation = observation;
    }

    @Override
    @SuppressWarnings("try")
    public void run(Runnable task) {
      try (Observation.Scope scope = observation.isNoop() ? null : observation.openScope()) {
        task.run();
      }
    }

    @Override
    public void end(@Nullable Throwable failure) {
      if (ended.compareAndSet(false, true)) {
        stop(observation, failure);
      }
    }
  }
}
