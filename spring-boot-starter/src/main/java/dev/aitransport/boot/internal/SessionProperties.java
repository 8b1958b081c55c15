package dev.aitransport.boot.internal;

import dev.aitransport.boot.internal.AiTransportProperties.Session;
import dev.aitransport.boot.internal.AiTransportProperties.Who;
import dev.aitransport.session.RunRequest;
import dev.aitransport.session.SessionOptions;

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
    return withTrustRules(session, options);
  }

  /** Sets the rules that are stricter than the library's, and leaves the others as they are. */
  static SessionOptions.Builder withTrustRules(Session session, SessionOptions.Builder options) {
    if (!session.keepAskersReplies()) {
      options.keepAskersReplies(false);
    }
    if (!session.agentClientIds().isEmpty()) {
      options
          .agentClientIds(session.agentClientIds().toArray(String[]::new))
          .keepUnidentifiedReplies(session.keepUnidentifiedReplies());
    }
    if (session.whoMayCancel() == Who.ASKER) {
      options.onCancel(RunRequest::isFromOwner);
    }
    if (session.whoMayAnswer() == Who.ASKER) {
      options.onAnswer(RunRequest::isFromOwner);
    }
    return options;
  }
}
