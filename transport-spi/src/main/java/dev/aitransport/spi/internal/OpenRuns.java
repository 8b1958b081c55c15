package dev.aitransport.spi.internal;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a prompt lead back to the run that made it. A tool loop is given nothing but messages, and
 * application code may copy them, or buffer the reply, on the way; a ticket in a message survives.
 */
public final class OpenRuns {
  private static final Map<String, RunClaims> BY_TICKET = new ConcurrentHashMap<>();
  private static final ThreadLocal<Prompter> PROMPTING = new ThreadLocal<>();

  /** The run for which a prompt is being made. */
  public interface Prompter {
    /** Returns which run it is. */
    RunIdentity identity();

    /** Returns its ticket, for a prompt that has an approved call to run. */
    String ticket();

    /** Returns whether the reply may replace the attempt that did this work, and its outcome. */
    boolean mayReplaceOutcomeOf(String key);
  }

  private OpenRuns() {}

  /** Returns the ticket of a run, which must be given to {@link #close} in the end. */
  public static String open(String runId, RunClaims claims) {
    String ticket = UUID.randomUUID() + " " + runId;
    BY_TICKET.put(ticket, claims);
    return ticket;
  }

  public static void close(String ticket) {
    BY_TICKET.remove(ticket);
  }

  /** Makes a prompt, during which {@link #prompter} gives this run. */
  public static <T> T prompting(Prompter run, Supplier<T> prompt) {
    PROMPTING.set(run);
    try {
      return prompt.get();
    } finally {
      PROMPTING.remove();
    }
  }

  /** Returns null unless a session is making a prompt on this thread. */
  public static @Nullable Prompter prompter() {
    return PROMPTING.get();
  }

  /** Finds the ticket's run, also if it has been detached and adopted here since. */
  public static @Nullable RunClaims find(String ticket) {
    RunClaims same = BY_TICKET.get(ticket);
    return same != null
        ? same
        : BY_TICKET.entrySet().stream()
            .filter(open -> runIdOf(open.getKey()).equals(runIdOf(ticket)))
            .map(Map.Entry::getValue)
            .findAny()
            .orElse(null);
  }

  private static String runIdOf(String ticket) {
    return ticket.substring(ticket.indexOf(' ') + 1);
  }
}
