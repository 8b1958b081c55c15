package dev.aitransport.session.internal;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells an agent's operator of replies from other client ids, and which setting decides. */
public final class TrustWarnings {
  private static final String SETTING =
      "agentClientIds (with Spring Boot, ai-transport.session.agent-client-ids)";

  private static final int MAX_NAMED = 20;

  private final SessionSettings settings;
  private final String sessionName;
  private final Set<String> toldOf = new HashSet<>();

  public TrustWarnings(SessionSettings settings, String sessionName) {
    this.settings = settings;
    this.sessionName = sessionName;
  }

  public void askerLeftOut(String writer) {
    leftOut(writer, "that client also asks questions or steers there");
  }

  public void possibleAskerLeftOut(String writer) {
    leftOut(writer, "the agent could not read whether that client also asks questions there");
  }

  public void intruderLeftOut(String writer) {
    leftOut(writer, "it was written into a run of the agent's");
  }

  public void unlistedLeftOut(@Nullable String writer) {
    leftOut(writer, "that client is not listed as an agent");
  }

  /** Once for each of a session's first writers, as clients could otherwise fill the log. */
  private synchronized void leftOut(@Nullable String writer, String why) {
    if (toldOf.size() < MAX_NAMED && toldOf.add(replyFrom(writer))) {
      warn(
          "%s is left out of prompts, because %s. If it may speak as the agent, list it in %s"
              .formatted(replyFrom(writer), why, SETTING));
    }
  }

  /** Once for all the sessions that share these options. */
  public void strangerInPrompt(String writer) {
    if (settings.toldOfStrangers().compareAndSet(false, true)) {
      warn(
          ("%s entered a prompt, though that is not this agent's id. Others can speak as the agent"
                  + " until you list the only ids that may in %s")
              .formatted(replyFrom(writer), SETTING));
    }
  }

  private String replyFrom(@Nullable String writer) {
    return "A reply from "
        + HookGuard.loggableClient(writer)
        + " on "
        + HookGuard.loggable(sessionName);
  }

  /** The caller holds its conversation's lock, and a log may block. */
  private void warn(String text) {
    settings.executor().execute(() -> HookGuard.LOG.log(System.Logger.Level.WARNING, text));
  }
}
