package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.HookGuard;
import dev.aitransport.spi.internal.RequestContext;
import dev.aitransport.spi.internal.RunIdentity;
import java.lang.System.Logger.Level;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Says whom one invocation's work is done for. A reply is its asker's and an approved call its
 * approver's, and the request's context goes only to the work of the input's sender.
 */
final class RunCallers {
  private static final UnaryOperator<Runnable> NONE = UnaryOperator.identity();

  private final String sessionName;
  private final String runId;
  private final @Nullable String sender;
  private final @Nullable String asker;
  private volatile UnaryOperator<Runnable> request = NONE;

  RunCallers(String sessionName, String runId, @Nullable String sender, @Nullable String asker) {
    this.sessionName = sessionName;
    this.runId = runId;
    this.sender = sender;
    this.asker = asker;
  }

  void invokedIn(UnaryOperator<Runnable> context) {
    request = context;
    if (!isSendersRequest()) {
      explain(
          Level.WARNING,
          "has no user in its context, because its input is from "
              + HookGuard.loggableClient(sender)
              + " and the request from another client id. The ChannelAuthorizer must return the id"
              + " that the caller publishes under");
    } else if (!Objects.equals(sender, asker)) {
      explain(
          Level.INFO,
          "is resumed by "
              + HookGuard.loggableClient(sender)
              + ", who did not ask for it, so only calls that they approved get their context");
    }
  }

  RunIdentity asker() {
    return identity(asker, Objects.equals(sender, asker));
  }

  RunIdentity approver(@Nullable String approver) {
    boolean sentTheInput = Objects.equals(sender, approver);
    if (!sentTheInput) {
      explain(
          Level.WARNING,
          "runs a call with no user in its context, because "
              + HookGuard.loggableClient(approver)
              + " approved it and another client's answer resumed the run first. If the call is"
              + " refused for that, ask again");
    }
    return identity(approver, sentTheInput);
  }

  RunIdentity nobody() {
    return identity(null, false);
  }

  private RunIdentity identity(@Nullable String clientId, boolean sentTheInput) {
    UnaryOperator<Runnable> context = request;
    if (!sentTheInput || !isSendersRequest()) {
      context = context instanceof RequestContext known ? known.withoutUser() : NONE;
    }
    return new RunIdentity(sessionName, runId, clientId, asker, context);
  }

  private boolean isSendersRequest() {
    return !(request instanceof RequestContext known) || known.isOf(sender);
  }

  /** Without a context there is none to miss. */
  private void explain(Level level, String what) {
    if (!NONE.equals(request)) {
      String line = "Run " + runId + " on " + HookGuard.loggable(sessionName) + " " + what;
      log(() -> HookGuard.LOG.log(level, line));
    }
  }

  void log(Runnable task) {
    logIn(request, task);
  }

  /** Any other context is the application's code, which may be the very thing that failed. */
  static void logIn(UnaryOperator<Runnable> context, Runnable task) {
    if (context instanceof RequestContext known) {
      known.log(task);
    } else {
      task.run();
    }
  }
}
