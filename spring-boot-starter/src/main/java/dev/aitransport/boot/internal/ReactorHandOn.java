package dev.aitransport.boot.internal;

import java.util.UUID;
import org.springframework.beans.factory.DisposableBean;
import reactor.core.scheduler.Schedulers;

/**
 * Keeps a run's context when its code moves to one of Reactor's schedulers, as most advisors do.
 * Unlike Reactor's automatic propagation, it leaves the application's other streams alone.
 */
final class ReactorHandOn implements DisposableBean {
  private final String key = "ai-transport-" + UUID.randomUUID();

  ReactorHandOn() {
    Schedulers.onScheduleHook(key, CallerContext::handOn);
  }

  @Override
  public void destroy() {
    Schedulers.resetOnScheduleHook(key);
  }
}
