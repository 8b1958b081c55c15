package dev.aitransport.session.internal.client;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SilenceRules;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.TransportException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Where an answer begins.
 *
 * @param after the serial that its outputs follow
 */
record RunPosition(String runId, String after) {
  /** Waits for a condition on a run, for as long as the run is suspended or shows signs of life. */
  <T> CompletableFuture<T> await(
      Conversation<?, ?> conversation, Function<Node<?, ?>, Optional<T>> condition) {
    Duration patience = conversation.settings().stallTimeout();
    long[] revision = {-1};
    int[] quiet = {0};
    return conversation.await(
        () -> {
          Node<?, ?> run = conversation.tree().run(runId);
          return run == null ? null : condition.apply(run).orElse(null);
        },
        patience,
        () -> {
          Node<?, ?> run = conversation.tree().run(runId);
          boolean alive =
              run != null
                  && (run.revision() != revision[0] || run.facts().status() == RunStatus.SUSPENDED);
          revision[0] = run == null ? -1 : run.revision();
          quiet[0] = alive ? 0 : quiet[0] + 1;
          long quietMillis = quiet[0] * SilenceRules.millis(patience);
          return quiet[0] < 2
                  || (run != null
                      && quietMillis < SilenceRules.allowedMillis(run, conversation.settings()))
              ? null
              : new TransportException(
                  TransportException.NOT_FOUND,
                  "Run "
                      + runId
                      + " has been silent for "
                      + patience.multipliedBy(quiet[0]).toSeconds()
                      + " s; it may be parked or have lost its agent, so watch the view or regenerate");
        });
  }
}
