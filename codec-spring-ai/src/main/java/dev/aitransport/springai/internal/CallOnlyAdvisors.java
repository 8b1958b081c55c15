package dev.aitransport.springai.internal;

import dev.aitransport.spi.TransportException;
import java.util.Set;
import org.springframework.ai.chat.client.advisor.ChatModelCallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;

/** Finds the advisors that work under {@code call()} alone, since every reply is a stream. */
final class CallOnlyAdvisors {
  private static final Set<String> FAIL_STREAMS = Set.of("StructuredOutputValidationAdvisor");

  private CallOnlyAdvisors() {}

  /** One that is skipped only warns: the client may serve both, with a twin for streams. */
  static void check(StreamAdvisorChain chain) {
    if (!(chain instanceof CallAdvisorChain calls)) {
      return;
    }
    for (CallAdvisor advisor : calls.getCallAdvisors()) {
      if (SpringAiVersion.isAny(advisor, FAIL_STREAMS)) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            "StructuredOutputValidationAdvisor fails every stream, and the agent streams. Give the"
                + " agent a ChatClient without it");
      }
      if (!(advisor instanceof StreamAdvisor || advisor instanceof ChatModelCallAdvisor)) {
        Warnings.once(
            "The advisor %s does NOT RUN: it is only a CallAdvisor, and the agent streams. Make it implement StreamAdvisor or BaseAdvisor"
                .formatted(advisor.getClass().getName()));
      }
    }
  }
}
