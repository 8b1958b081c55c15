package dev.aitransport.spi;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Supplies the opening events that a late joiner missed, such as the start of a reply.
 *
 * @param <TOutput> what an agent streams
 */
public final class LifecycleTracker<TOutput> {
  private final List<Phase<TOutput>> phases;
  private final Map<String, Set<String>> seenByScope = new HashMap<>();

  /**
   * An event that must come before any content.
   *
   * @param name how the decoder refers to it
   * @param invent makes the event for the content that needs it
   * @param <TOutput> what an agent streams
   */
  public record Phase<TOutput>(String name, Function<Received, TOutput> invent) {}

  /** Creates a tracker of phases, outermost first. */
  public LifecycleTracker(List<Phase<TOutput>> phases) {
    this.phases = List.copyOf(phases);
  }

  /** Returns the events of the phases not yet seen in this reply, followed by {@code content}. */
  public List<TOutput> ensureOpened(Received at, List<TOutput> content) {
    Set<String> seen = seen(at);
    List<TOutput> events = new ArrayList<>();
    for (Phase<TOutput> phase : phases) {
      if (seen.add(phase.name())) {
        events.add(phase.invent().apply(at));
      }
    }
    events.addAll(content);
    return events;
  }

  /** Notes that a phase's real event arrived. */
  public void markSeen(Received at, String phase) {
    seen(at).add(phase);
  }

  /** Notes that a phase is over, so that further content needs it again. */
  public void reset(Received at, String phase) {
    seen(at).remove(phase);
  }

  /** Notes that the reply is over. */
  public void resetAll(Received at) {
    seenByScope.remove(at.scope());
  }

  private Set<String> seen(Received at) {
    return seenByScope.computeIfAbsent(at.scope(), scope -> new HashSet<>());
  }
}
