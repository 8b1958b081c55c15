package dev.aitransport.examples.sessions;

import dev.aitransport.session.Responder;
import dev.aitransport.session.Run;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Function;

/** Drives a run itself, as a {@link Responder} cannot, to replace a failed attempt. */
final class Retries {
  private Retries() {}

  static <O, M> CompletableFuture<RunInfo> answer(
      Run<O, M> run, Function<List<M>, Flow.Publisher<O>> model) {
    List<M> prompt = run.messages();
    return run.pipe(model.apply(prompt))
        .thenCompose(
            first ->
                first.status() == RunStatus.ERROR
                    ? run.pipe(first.stepId(), model.apply(prompt))
                    : CompletableFuture.completedFuture(first))
        .thenCompose(run::end);
  }
}
