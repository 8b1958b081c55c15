package dev.aitransport.springai.internal;

import dev.aitransport.kit.ToolLoop;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Where advisors and tool providers run. Reactor's own pool stops at ten threads for each core. */
public final class BlockingThreads {
  public static final Scheduler SHARED = Schedulers.fromExecutor(ToolLoop.blockingThreads());

  private BlockingThreads() {}
}
