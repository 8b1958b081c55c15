package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.spi.TransportException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Brings each cancel to this session's runs, also when it came before they started. */
final class CancelRouter implements ConversationWatcher {
  private final Conversation<?, ?> conversation;
  private final StopRequests stops;
  // The conversation's lock guards these.
  private final Map<DefaultRun<?, ?, ?>, StopTarget> runs = new LinkedHashMap<>();
  private long routedRevision;

  CancelRouter(Conversation<?, ?> conversation, StopRequests stops) {
    this.conversation = conversation;
    this.stops = stops;
  }

  /** Completes when the cancels that are already here have been ruled on. */
  CompletableFuture<Void> register(DefaultRun<?, ?, ?> run) {
    CompletableFuture<StopRequests.Ruling> ruled;
    synchronized (conversation) {
      StopTarget target = StopTarget.of(conversation.tree(), run.opened());
      runs.put(run, target);
      ruled =
          conversation.await(
              () -> {
                StopRequests.Ruling ruling = stops.rulingOn(target);
                return ruling.pending() && ruling.allowed() == null ? null : ruling;
              },
              conversation.settings().encoder().writeTimeout(),
              () -> new TransportException(TransportException.TIMEOUT, "onCancel has not ruled"));
    }
    run.left()
        .whenComplete(
            (info, thrown) -> {
              synchronized (conversation) {
                runs.remove(run);
              }
            });
    // If the hook is slow the run begins, and is stopped when the hook has ruled.
    return ruled
        .exceptionally(undecided -> StopRequests.Ruling.NONE)
        .thenAccept(
            ruling -> {
              if (ruling.allowed() != null) {
                run.cancel();
              }
            });
  }

  @Override
  public void changed() {
    if (routedRevision == stops.revision()) {
      return;
    }
    routedRevision = stops.revision();
    for (var open = runs.entrySet().iterator(); open.hasNext(); ) {
      Map.Entry<DefaultRun<?, ?, ?>, StopTarget> run = open.next();
      if (stops.rulingOn(run.getValue()).allowed() != null) {
        conversation.settings().scheduler().execute(run.getKey()::cancel);
        open.remove();
      }
    }
  }
}
