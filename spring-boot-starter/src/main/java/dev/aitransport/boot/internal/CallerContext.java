package dev.aitransport.boot.internal;

import dev.aitransport.session.RunInfo;
import dev.aitransport.spi.internal.CallObserver;
import dev.aitransport.spi.internal.RequestContext;
import io.micrometer.observation.Observation;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What one request hands on to its run: its thread-locals, under the run's observation. */
final class CallerContext implements UnaryOperator<Runnable>, CallObserver, RequestContext {
  private static final ThreadLocal<CallerContext> ENTERED = new ThreadLocal<>();
  private static final ThreadLocal<String> POSTER = new ThreadLocal<>();

  private final ThreadContext request;
  private final @Nullable String poster = POSTER.get();
  private final RunObservation observation;
  private final UnaryOperator<Runnable> applicationsOwn;
  private final AtomicBoolean over;

  /** Call it on the request's thread. */
  CallerContext(RunObservation observation, UnaryOperator<Runnable> applicationsOwn) {
    this(ThreadContext.capture(), observation, applicationsOwn, new AtomicBoolean());
  }

  private CallerContext(
      ThreadContext request,
      RunObservation observation,
      UnaryOperator<Runnable> applicationsOwn,
      AtomicBoolean over) {
    this.request = request;
    this.over = over;
    this.observation = observation;
    this.applicationsOwn = applicationsOwn;
  }

  /** Says whose request this thread hands over, past any agents that wrap the starter's. */
  static <T> T postedBy(String clientId, Supplier<T> handOver) {
    POSTER.set(clientId);
    try {
      return handOver.get();
    } finally {
      POSTER.remove();
    }
  }

  @Override
  public boolean isOf(@Nullable String clientId) {
    return poster == null || clientId == null || poster.equals(clientId);
  }

  @Override
  public UnaryOperator<Runnable> withoutUser() {
    return new CallerContext(ThreadContext.empty(), observation, UnaryOperator.identity(), over);
  }

  @Override
  public void log(Runnable task) {
    request.runWithoutObservation(task);
  }

  /**
   * Hands this thread's context on to a task that a run's code gives to another thread, and returns
   * any other task as it is. The task may outlive the run, as a pool's upkeep does; then it gets
   * none.
   */
  static Runnable handOn(Runnable task) {
    CallerContext caller = ENTERED.get();
    if (caller == null || caller.over.get()) {
      return task;
    }
    ThreadContext here = ThreadContext.capture();
    return () -> {
      // An executor that carries a turn knows best whose task this is.
      if (caller.over.get() || ENTERED.get() != null) {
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
    over.set(true);
    observation.end(left, failure);
  }
}
