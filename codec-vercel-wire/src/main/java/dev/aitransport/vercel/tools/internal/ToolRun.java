package dev.aitransport.vercel.tools.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.ApplicationThreads;
import dev.aitransport.spi.internal.Failures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One execution of one tool. Unless it is cancelled it gives exactly one result. */
final class ToolRun {
  private final LoopSettings<?, ?> settings;
  private final ToolCall call;
  private final Consumer<ToolResult> onResult;
  private final FutureTask<JsonNode> task;
  private final CompletableFuture<Void> over = new CompletableFuture<>();
  private volatile @Nullable Registration timer;

  ToolRun(
      LoopSettings<?, ?> settings,
      ToolLoop.Tools tools,
      ToolCall call,
      Consumer<ToolResult> onResult) {
    this.settings = settings;
    this.call = call;
    this.onResult = onResult;
    this.task = new FutureTask<>(() -> requireNonNull(tools.run(call), "the tool's output"));
  }

  void start() {
    Scheduler scheduler = settings.scheduler();
    // The next round calls the model on the thread that gives the last result.
    Executor afterTimeout = ApplicationThreads.beside(scheduler);
    timer = scheduler.schedule(() -> afterTimeout.execute(this::timeOut), settings.toolTimeout());
    RunningCalls.add(call.id());
    over.thenRun(() -> RunningCalls.remove(call.id()));
    try {
      settings.toolExecutor().execute(this::run);
    } catch (RejectedExecutionException refused) {
      cancel();
      onResult.accept(ToolResult.failure(call, settings.describe(call.name(), refused)));
    }
  }

  /** Returns false if the tool had already ended. */
  boolean cancel() {
    stopTimer();
    return task.cancel(true);
  }

  private void run() {
    task.run();
    stopTimer();
    // A tool may have restored its interrupt, which the rest of the reply must not inherit.
    boolean interrupted = Thread.interrupted();
    if (task.isCancelled()) {
      return;
    }
    try {
      onResult.accept(ToolResult.of(call, task.get()));
    } catch (ExecutionException thrown) {
      onResult.accept(
          ToolResult.failure(call, settings.describe(call.name(), Failures.unwrap(thrown))));
    } catch (InterruptedException again) {
      interrupted = true;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void timeOut() {
    if (cancel()) {
      long millis = settings.toolTimeout().toMillis();
      LoopSettings.LOG.log(
          System.Logger.Level.WARNING,
          "The tool " + call.name() + " was interrupted after " + millis + " ms; see toolTimeout");
      onResult.accept(ToolResult.failure(call, "The tool did not answer in " + millis + " ms."));
    }
  }

  private void stopTimer() {
    over.complete(null);
    Registration running = timer;
    if (running != null) {
      running.close();
    }
  }
}
