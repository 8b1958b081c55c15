package dev.aitransport.kit;

import dev.aitransport.kit.internal.RunPrompt;
import dev.aitransport.spi.internal.InvocationContexts;
import dev.aitransport.spi.internal.RunIdentity;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Whose turn a reply answers. An agent finds it from the list that {@code turn.messages()} gave, or
 * from being called inside a responder. Elsewhere, give it to a changed list with {@link
 * #attachTo}.
 */
public final class TurnContext {
  private static final System.Logger LOG = System.getLogger(ToolLoop.class.getName());
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private final RunIdentity run;
  private final boolean known;

  private TurnContext(RunIdentity run, boolean known) {
    this.run = run;
    this.known = known;
  }

  /** Returns a context with these values, as a test of tools needs. */
  public static TurnContext of(String sessionName, String runId, @Nullable String clientId) {
    return new TurnContext(new RunIdentity(sessionName, runId, clientId), true);
  }

  /** Returns a prompt's context. Without one, it has names that nothing shares and no caller. */
  public static TurnContext of(List<?> prompt) {
    RunIdentity run = RunPrompt.runOf(prompt);
    if (run != null) {
      return new TurnContext(run, true);
    }
    String name = "unknown-" + UUID.randomUUID();
    return new TurnContext(
        new RunIdentity(name, name, null, null, InvocationContexts.current()), false);
  }

  /** Returns these messages as a prompt of this turn. */
  public <M> List<M> attachTo(List<M> messages) {
    return known ? new RunPrompt<>(messages, run) : List.copyOf(messages);
  }

  /**
   * Returns an executor whose tasks run in the context of the turn's invocation, such as its
   * request's user and trace. The loop does this for all that it calls. Use it wherever an adapter
   * or a tool moves the application's code to another thread.
   */
  public Executor carriedTo(Executor threads) {
    return task -> threads.execute(() -> run.run(task));
  }

  /** Returns false if the prompt came from no turn. */
  public boolean isKnown() {
    return known;
  }

  /** Returns the conversation: its channel's name. */
  public String sessionName() {
    return used().sessionName();
  }

  /** Returns the run id. */
  public String runId() {
    return used().runId();
  }

  /**
   * Returns the caller, if Ably identified them: the asker, or in an approved tool its approver.
   */
  public Optional<String> clientId() {
    return Optional.ofNullable(used().clientId());
  }

  /** Returns who asked for the reply, if identified, whoever has approved or answered since. */
  public Optional<String> askerId() {
    return Optional.ofNullable(used().askerId());
  }

  private RunIdentity used() {
    if (!known && WARNED.compareAndSet(false, true)) {
      LOG.log(
          System.Logger.Level.WARNING,
          "A prompt came from no turn, so its conversation and caller are unknown. If you change"
              + " turn.messages(), pass TurnContext.of(original).attachTo(changed)");
    }
    return run;
  }
}
