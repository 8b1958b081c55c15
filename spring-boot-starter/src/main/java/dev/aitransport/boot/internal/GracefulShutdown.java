package dev.aitransport.boot.internal;

import dev.aitransport.session.Agent;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.context.SmartLifecycle;

/**
 * Lets runs finish when the application stops. It is in the first phase to stop, so the web server
 * still issues tokens, and the beans that tools use are still there.
 */
final class GracefulShutdown implements SmartLifecycle {
  // Not System.Logger, whose handlers the JDK removes as soon as the process starts to exit.
  private static final Log LOG = LogFactory.getLog(GracefulShutdown.class);

  private final Agent agent;
  private final Duration grace;
  private volatile boolean running;

  GracefulShutdown(Agent agent, Duration grace) {
    this.agent = agent;
    this.grace = grace;
  }

  @Override
  public void start() {
    running = true;
  }

  @Override
  public void stop() {
    drain().join();
  }

  @Override
  public void stop(Runnable stopped) {
    drain().whenComplete((unused, failure) -> stopped.run());
  }

  private CompletableFuture<Void> drain() {
    running = false;
    int active = agent.activeInvocations();
    if (active > 0) {
      LOG.info("Waiting up to " + grace.toSeconds() + " s for " + active + " run(s) to finish");
    }
    return agent.shutdown(grace);
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  /** Spring's test support pauses cached contexts, but an agent that has shut down stays so. */
  @Override
  public boolean isPauseable() {
    return false;
  }
}
