package dev.aitransport.boot.internal;

import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.RunInfo;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.springframework.beans.factory.ObjectProvider;

/** Answers each invocation in the context of the thread that hands it over. */
final class CallerAwareAgent implements Agent {
  private final Agent agent;
  private final ObservationRegistry observations;

  CallerAwareAgent(Agent agent, ObjectProvider<ObservationRegistry> registries) {
    this.agent = agent;
    this.observations = registries.getIfUnique(() -> ObservationRegistry.NOOP);
  }

  @Override
  public CompletableFuture<RunInfo> handle(Invocation invocation) {
    return handleIn(invocation, UnaryOperator.identity());
  }

  @Override
  public CompletableFuture<RunInfo> handleIn(
      Invocation invocation, UnaryOperator<Runnable> context) {
    CallerContext caller =
        new CallerContext(new RunObservation(observations, invocation.sessionName()), context);
    CompletableFuture<RunInfo> run = agent.handleIn(invocation, caller);
    run.whenComplete(caller::end);
    // A caller who cancels its future must not end the observation of a run that goes on.
    return run.copy();
  }

  @Override
  public int activeInvocations() {
    return agent.activeInvocations();
  }

  @Override
  public CompletableFuture<Void> shutdown(Duration grace) {
    return agent.shutdown(grace);
  }

  @Override
  public void close() {
    agent.close();
  }
}
