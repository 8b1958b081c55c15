package dev.aitransport.harness;

import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Gives each invocation to a new agent. */
final class RestartingHost implements Deployment.Host {
  private final Supplier<Agent> start;
  private volatile Agent agent;

  RestartingHost(Supplier<Agent> start) {
    this.start = start;
  }

  @Override
  public CompletableFuture<?> invoke(Invocation invocation) {
    close();
    agent = start.get();
    return agent.handle(invocation);
  }

  @Override
  public void close() {
    if (agent != null) {
      agent.close();
    }
  }
}
