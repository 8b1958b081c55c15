package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunRequest;
import dev.aitransport.session.internal.Callbacks;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.Watcher;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Brings each cancel to the runs that it names, also when it came before they started. */
final class CancelRouter implements Watcher {
  private static final int MAX_REMEMBERED = 200;

  private final Conversation<?, ?> conversation;
  // The conversation's lock guards these.
  private final TreeMap<String, WireMessage> recent = new TreeMap<>();
  private final Map<DefaultRun<?, ?, ?>, Optional<String>> owners = new LinkedHashMap<>();

  CancelRouter(Conversation<?, ?> conversation) {
    this.conversation = conversation;
  }

  /** Completes when the cancels that are already here have been ruled on. */
  CompletableFuture<Void> register(DefaultRun<?, ?, ?> run) {
    List<CompletableFuture<Void>> rulings = new ArrayList<>();
    synchronized (conversation) {
      Node<?, ?> node = conversation.tree().run(run.runId());
      owners.put(run, node == null ? run.clientId() : Optional.ofNullable(node.facts().clientId()));
      recent.values().forEach(cancel -> rulings.add(route(cancel, run)));
    }
    run.left()
        .whenComplete(
            (info, thrown) -> {
              synchronized (conversation) {
                owners.remove(run);
              }
            });
    return CompletableFuture.allOf(rulings.toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public void cancelSeen(WireMessage cancel) {
    if (recent.putIfAbsent(cancel.serial(), cancel) != null) {
      return;
    }
    if (recent.size() > MAX_REMEMBERED) {
      recent.pollFirstEntry();
    }
    owners.keySet().forEach(run -> route(cancel, run));
  }

  private CompletableFuture<Void> route(WireMessage cancel, DefaultRun<?, ?, ?> run) {
    String owner = owners.getOrDefault(run, Optional.empty()).orElse(null);
    if (cancel.serial().compareTo(run.opened().since()) < 0
        || !names(cancel.extras().transport(), run.opened().headers(), owner)) {
      return Futures.done();
    }
    RunRequest request =
        new RunRequest(run.sessionName(), run.runId(), owner, cancel.clientId(), "cancel");
    Predicate<RunRequest> policy = conversation.settings().onCancel();
    return CompletableFuture.runAsync(
        () -> {
          if (policy == null || Callbacks.allows("onCancel", policy, request)) {
            run.cancel();
          }
        },
        conversation.settings().scheduler());
  }

  private static boolean names(Headers cancel, RunHeaders run, @Nullable String owner) {
    if (cancel.isTrue(Wire.CANCEL_ALL)
        || (owner != null && owner.equals(cancel.get(Wire.CANCEL_CLIENT_ID)))) {
      return true;
    }
    String runId = cancel.get(Wire.RUN_ID);
    String inputId = cancel.get(Wire.INPUT_MESSAGE_ID);
    return runId != null
        ? runId.equals(run.runId())
        : inputId != null && inputId.equals(run.trigger().get(Wire.INPUT_MESSAGE_ID));
  }
}
