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
  private static final ThreadLocal<Supplier<String>> PROMPTING = new ThreadLocal<>();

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

  /** Makes a prompt, during which {@link #ticketOfPrompt} asks {@code ticket}. */
  public static <T> T prompting(Supplier<String> ticket, Supplier<T> prompt) {
    PROMPTING.set(ticket);
    try {
      return prompt.get();
    } finally {
      PROMPTING.remove();
    }
  }

  /** Returns null unless a session is making a prompt on this thread. */
  public static @Nullable String ticketOfPrompt() {
    Supplier<String> ticket = PROMPTING.get();
    return ticket == null ? null : ticket.get();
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
