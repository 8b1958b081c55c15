package dev.aitransport.boot.internal;

import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import io.micrometer.context.integration.Slf4jThreadLocalAccessor;
import io.micrometer.observation.contextpropagation.ObservationThreadLocalAccessor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.springframework.util.ClassUtils;

/**
 * The thread-locals that are registered for Micrometer's context propagation, the MDC and security
 * strategies. Whatever it lacks is cleared while it is set, so that a task never sees what its
 * thread did before.
 */
record ThreadContext(ContextSnapshot own, ContextSnapshot registered) {
  private static final ContextSnapshotFactory REGISTERED =
      ContextSnapshotFactory.builder().clearMissing(true).build();

  /** In the global registry, these would change what the application's own streams carry. */
  static final ContextRegistry PRIVATE = mdcAlone();

  private static final ContextSnapshotFactory OWN =
      ContextSnapshotFactory.builder().contextRegistry(PRIVATE).clearMissing(true).build();

  private static ContextRegistry mdcAlone() {
    ContextRegistry registry = new ContextRegistry();
    return ClassUtils.isPresent("org.slf4j.MDC", ThreadContext.class.getClassLoader())
        ? registry.registerThreadLocalAccessor(new Slf4jThreadLocalAccessor())
        : registry;
  }

  static ThreadContext capture() {
    return new ThreadContext(OWN.captureAll(), REGISTERED.captureAll());
  }

  static ThreadContext empty() {
    return new ThreadContext(OWN.captureFrom(), REGISTERED.captureFrom());
  }

  /** Returns what a Reactor context stands for. Its accessors make the MDC, if any do. */
  static ThreadContext of(Object reactorContext) {
    return new ThreadContext(OWN.captureFrom(), REGISTERED.captureFrom(reactorContext));
  }

  void run(Runnable task) {
    run(key -> true, task);
  }

  <T> T get(Supplier<T> task) {
    List<T> result = new ArrayList<>(1);
    run(() -> result.add(task.get()));
    return result.get(0);
  }

  /** For a task that opens an observation of its own. */
  void runWithoutObservation(Runnable task) {
    run(key -> !ObservationThreadLocalAccessor.KEY.equals(key), task);
  }

  /** The MDC comes first, since tracing adds its ids to it. */
  @SuppressWarnings("try")
  private void run(Predicate<Object> keys, Runnable task) {
    try (ContextSnapshot.Scope first = own.setThreadLocals();
        ContextSnapshot.Scope rest = registered.setThreadLocals(keys)) {
      task.run();
    }
  }
}
