package dev.aitransport.kit.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolFailure;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.ApplicationThreads;
import dev.aitransport.spi.internal.CallObserver;
import dev.aitransport.spi.internal.Failures;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One execution of one tool. Unless it is cancelled it gives exactly one result. */
final class ToolRun {
  private final LoopSettings<?, ?> settings;
  private final LiveReply<?> reply;
  private final Executor executor;
  private final Seals seals;
  private final boolean tracesItself;
  private final ToolCall call;
  private final TurnScope scope;
  private final Consumer<ToolResult> onResult;
  private final RunningTool context;
  private final FutureTask<ToolResult> task;
  private final AtomicBoolean decided = new AtomicBoolean();
  private volatile @Nullable Registration timer;
  private @Nullable Throwable thrownByTool;

  ToolRun(
      LoopSettings<?, ?> settings,
      Toolbox tools,
      boolean tracesItself,
      LiveReply<?> reply,
      ToolCall call,
      ToolCaller caller,
      Consumer<ToolResult> onResult) {
    this.settings = settings;
    this.reply = reply;
    this.executor = Objects.requireNonNullElse(tools.executor(), settings.toolExecutor());
    this.seals = new Seals(settings.questionKeys(), caller.turn());
    this.tracesItself = tracesItself;
    this.call = call;
    this.scope = caller.scope();
    this.context = new RunningTool(call, caller.turn(), reply, settings.scheduler());
    this.onResult = onResult;
    this.task =
        new FutureTask<>(
            () -> {
              try (Registration bound = context.bind()) {
                ToolResult result = requireNonNull(tools.run(call), "the tool's result");
                return seals.seal(
                    new ToolResult(
                        call.id(),
                        call.name(),
                        result.output(),
                        result.failed(),
                        result.quoted(),
                        result.attributes()),
                    null);
              } catch (Exception | Error thrown) {
                thrownByTool = thrown instanceof ToolFailure handled ? handled.getCause() : thrown;
                throw thrown;
              }
            });
  }

  void start() {
    Scheduler scheduler = settings.scheduler();
    // The next round calls the model on the thread that gives the last result.
    Executor afterTimeout = ApplicationThreads.beside(scheduler);
    timer =
        scheduler.schedule(
            () -> afterTimeout.execute(() -> reply.scope().run(this::timeOut)),
            settings.toolTimeout());

    try {
      executor.execute(this::run);
    } catch (RejectedExecutionException refused) {
      cancel();
      onResult.accept(failure(refused));
    }
  }

  /** Returns false if the tool had already ended. */
  boolean cancel() {
    stopTimer();
    boolean running = decided.compareAndSet(false, true);
    if (running) {
      context.cancel(() -> task.cancel(true));
    }
    return running;
  }

  /** The reply goes on from this thread, and must not keep an approver's context. */
  private void run() {
    scope.run(this::runTraced);
    reply.scope().run(this::report);
  }

  private void report() {
    stopTimer();
    // A tool may have restored its interrupt, which the rest of the reply must not inherit.
    boolean interrupted = Thread.interrupted();
    if (!decided.compareAndSet(false, true)) {
      return;
    }
    context.finish();
    try {
      onResult.accept(task.get());
    } catch (ExecutionException thrown) {
      failed(Failures.unwrap(thrown));
    } catch (InterruptedException again) {
      interrupted = true;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void runTraced() {
    CallObserver.Call traced =
        tracesItself || task.isDone() ? CallObserver.Call.UNOBSERVED : scope.toolCall(call.name());
    traced.run(task);
    traced.end(thrownByTool);
  }

  private void failed(Throwable thrown) {
    if (!(thrown instanceof ToolFailure handled)) {
      onResult.accept(failure(thrown));
    } else if (handled.textForTheModel() != null) {
      onResult.accept(seals.seal(failure(handled.getCause()), handled.textForTheModel()));
    } else {
      reply.publish(failure(handled.getCause()));
      reply.abort(handled.getCause());
    }
  }

  private ToolResult failure(Throwable thrown) {
    return ToolResult.failure(call, settings.describe(call.name(), thrown));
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

    Registration running = timer;
    if (running != null) {
      running.close();
    }
  }
}
