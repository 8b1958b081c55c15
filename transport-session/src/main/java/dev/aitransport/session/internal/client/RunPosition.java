package dev.aitransport.session.internal.client;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.Place;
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
          return quiet[0] < 2
              ? null
              : new TransportException(
                  TransportException.NOT_FOUND,
                  "Run "
                      + runId
                      + " has been silent for "
                      + patience.multipliedBy(2).toSeconds()
                      + " s; its agent may have died, so regenerate the answer");
        });
  }

  /** Returns whether nothing more will be written to a run. */
  static boolean isOver(Conversation<?, ?> conversation, Node<?, ?> run) {
    if (run.facts().status() != RunStatus.SUSPENDED) {
      return run.facts().status().isEnded();
    }
    Place<?, ?> place = conversation.tree().layout().placeOf(run);
    return place != null && place.isSuperseded();
  }
}
