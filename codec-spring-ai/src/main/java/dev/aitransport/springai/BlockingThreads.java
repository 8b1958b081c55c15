package dev.aitransport.springai;

import dev.aitransport.kit.ToolLoop;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Where advisors and tool providers run. Reactor's own pool stops at ten threads for each core. */
final class BlockingThreads {
  static final Scheduler SHARED = Schedulers.fromExecutor(ToolLoop.blockingThreads());

  private BlockingThreads() {}
}
