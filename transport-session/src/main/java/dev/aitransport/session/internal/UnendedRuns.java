package dev.aitransport.session.internal;

import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The runs that are active or suspended, and one timer to look at them again. It spares a watcher
 * from going through the whole tree at each change. The conversation's lock guards it.
 */
public final class UnendedRuns {
  private final Conversation<?, ?> conversation;
  private final Runnable onDue;
  private final Set<String> ids = new LinkedHashSet<>();
  private @Nullable Registration timer;
  private boolean changed;

  /** {@code onDue} runs under the lock. */
  public UnendedRuns(Conversation<?, ?> conversation, Runnable onDue) {
    this.conversation = conversation;
    this.onDue = onDue;
  }

  /** Takes a delivery. A known run's live output only moves its deadline back, so it is no news. */
  public void delivered(Node<?, ?> run, WireMessage delivery, boolean live) {
    if (run.kind() == Node.Kind.RUN) {
      boolean output =
          delivery.action() == WireMessage.Action.APPEND
              || WireNames.OUTPUT.equals(delivery.name());
      changed |= ids.add(run.key()) || !live || !output;
    }
  }

  /** Returns whether {@link #list} should be looked at again. */
  public boolean haveChanged() {
    return changed;
  }

  public List<Node<?, ?>> list() {
    changed = false;
    List<Node<?, ?>> runs = new ArrayList<>();
    for (Iterator<String> known = ids.iterator(); known.hasNext(); ) {
      Node<?, ?> run = conversation.tree().run(known.next());
      if (run == null || run.facts().status().isEnded()) {
        known.remove();
      } else {
        runs.add(run);
      }
    }
    return runs;
  }

  /** Replaces the timer with one for a time by the channel's clock, or with none. */
  public void wakeAt(long millis) {
    if (timer != null) {
      timer.close();
      timer = null;
    }
    if (millis != SilenceRules.NEVER && conversation.stopCause() == null) {
      Duration delay = Duration.ofMillis(Math.max(1, millis - conversation.clock().nowMillis()));
      timer =
          conversation
              .settings()
              .scheduler()
              .schedule(
                  () -> {
                    synchronized (conversation) {
                      onDue.run();
                    }
                  },
                  delay);
    }
  }
}
