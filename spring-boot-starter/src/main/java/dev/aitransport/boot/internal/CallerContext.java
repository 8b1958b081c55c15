package dev.aitransport.boot.internal;

import dev.aitransport.session.RunInfo;
import dev.aitransport.spi.internal.CallObserver;
import io.micrometer.observation.Observation;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What one request hands on to its run: its thread-locals, under the run's observation. */
final class CallerContext implements UnaryOperator<Runnable>, CallObserver {
  private static final ThreadLocal<CallerContext> ENTERED = new ThreadLocal<>();

  private final ThreadContext request = ThreadContext.capture();
  private final RunObservation observation;
  private final UnaryOperator<Runnable> applicationsOwn;
  private volatile boolean over;

  /** Call it on the request's thread. */
  CallerContext(RunObservation observation, UnaryOperator<Runnable> applicationsOwn) {
    this.observation = observation;
    this.applicationsOwn = applicationsOwn;
  }

  /**
   * Hands this thread's context on to a task that a run's code gives to another thread, and returns
   * any other task as it is. The task may outlive the run, as a pool's upkeep does; then it gets
   * none.
   */
  static Runnable handOn(Runnable task) {
    CallerContext caller = ENTERED.get();
    if (caller == null || caller.over) {
      return task;
    }
    ThreadContext here = ThreadContext.capture();
    return () -> {
      // An executor that carries a turn knows best whose task this is.
      if (caller.over || ENTERED.get() != null) {
        task.run();
      } else {
        here.run(() -> caller.enter(task));
      }
    };
  }

  @Override
  public Runnable apply(Runnable task) {
    return () -> {
      Observation run = observation.begun();
      if (run.isNoop()) {
        request.run(() -> enter(task));
      } else {
        request.runWithoutObservation(() -> observed(run, task));
      }
    };
  }

  /** Not {@code Observation.scoped}, which would mark the run with whatever a task throws. */
  @SuppressWarnings("try")
  private void observed(Observation run, Runnable task) {
    try (Observation.Scope scope = run.openScope()) {
      enter(task);
    }
  }

  private void enter(Runnable task) {
    CallerContext outer = ENTERED.get();
    ENTERED.set(this);
    try {
      applicationsOwn.apply(task).run();
    } finally {
      ENTERED.set(outer);
    }
  }

  @Override
  public Call modelCall() {
    return observation.modelCall();
  }

  @Override
  public Call toolCall(String name) {
    return observation.toolCall(name);
  }

  void end(@Nullable RunInfo left, @Nullable Throwable failure) {
    over = true;
    observation.end(left, failure);
  }
}
