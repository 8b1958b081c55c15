package dev.aitransport.boot.internal;

import dev.aitransport.boot.internal.AiTransportProperties.Session;
import dev.aitransport.boot.internal.AiTransportProperties.Who;
import dev.aitransport.session.RunRequest;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.internal.SessionSettings;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns the properties under {@code ai-transport.session} into options. */
final class SessionProperties {
  private SessionProperties() {}

  static SessionOptions.Builder toOptions(Session session) {
    SessionOptions.Builder options =
        SessionOptions.builder()
            .appendInterval(session.appendInterval())
            .stallTimeout(session.stallTimeout())
            .writeTimeout(session.writeTimeout())
            .idWindow(session.idWindow())
            .inputTimeout(session.inputTimeout())
            .idleTimeout(session.idleTimeout())
            .maxInvocations(session.maxInvocations())
            .pageSize(session.pageSize())
            .maxConversationBytes(session.maxConversationBytes().toBytes())
            .keepUnfinishedRuns(session.keepUnfinishedRuns())
            .keepSuspendedRuns(session.keepSuspendedRuns())
            .endDeadRuns(session.endDeadRuns())
            .failUnconfirmedRuns(session.failUnconfirmedRuns());
    if (session.maxTotalBytes() != null) {
      options.maxTotalBytes(session.maxTotalBytes().toBytes());
    }
    if (!session.agentClientIds().isEmpty()) {
      options.keepUnidentifiedReplies(session.keepUnidentifiedReplies());
    }
    return options.keepAskersReplies(session.keepAskersReplies());
  }

  /** Sets the rules that are stricter than the library's on options of the application's own. */
  static SessionOptions withTrustRules(Session session, SessionOptions own) {
    SessionOptions.Builder options = own.toBuilder();
    if (!session.keepAskersReplies()) {
      options.keepAskersReplies(false);
    }
    if (!session.agentClientIds().isEmpty()) {
      options.keepUnidentifiedReplies(session.keepUnidentifiedReplies());
    }
    return withAccessRules(session, options.build());
  }

  /** Adds to the application's hooks and list, so that neither they nor a property goes unused. */
  static SessionOptions withAccessRules(Session session, SessionOptions given) {
    SessionSettings own = SessionSettings.of(given);
    SessionOptions.Builder options = given.toBuilder();
    if (!session.agentClientIds().isEmpty()) {
      Set<String> ids = new HashSet<>(session.agentClientIds());
      ids.addAll(Objects.requireNonNullElse(own.agentClientIds(), Set.of()));
      options.agentClientIds(ids.toArray(String[]::new));
    }
    if (session.whoMayCancel() == Who.ASKER) {
      options.onCancel(askerOnly(own.onCancel()));
    }
    if (session.whoMayAnswer() == Who.ASKER) {
      options.onAnswer(askerOnly(own.onAnswer()));
    }
    return options.build();
  }

  /** The hook goes first, since it may be there to record every request. */
  private static Predicate<RunRequest> askerOnly(@Nullable Predicate<RunRequest> hook) {
    return hook == null ? RunRequest::isFromOwner : hook.and(RunRequest::isFromOwner);
  }
}
