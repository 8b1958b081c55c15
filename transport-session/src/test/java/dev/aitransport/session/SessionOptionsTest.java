package dev.aitransport.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.internal.SessionSettings;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SessionOptionsTest {
  @Test
  void aBuilderFromOptionsKeepsEverySetting() throws ReflectiveOperationException {
    SessionOptions options =
        new World()
            .options()
            .appendInterval(Duration.ZERO)
            .inputTimeout(Duration.ofSeconds(1))
            .stallTimeout(Duration.ofSeconds(2))
            .idleTimeout(Duration.ofSeconds(3))
            .pageSize(4)
            .maxConversationBytes(5)
            .maxTotalBytes(6)
            .maxInvocations(7)
            .keepUnfinishedRuns(true)
            .keepSuspendedRuns(true)
            .endDeadRuns(false)
            .failUnconfirmedRuns(false)
            .keepAskersReplies(false)
            .keepUnidentifiedReplies(true)
            .agentClientIds("agent")
            .onCancel(request -> true)
            .onAnswer(request -> false)
            .errorMapper(failure -> "Sorry")
            .onFailure((what, failure) -> {})
            .store(new MapStore())
            .invoker(invocation -> CompletableFuture.completedFuture(null))
            .build();

    SessionSettings copy = SessionSettings.of(options.toBuilder().build());

    for (RecordComponent setting : SessionSettings.class.getRecordComponents()) {
      if (!setting.getName().equals("toldOfStrangers")) {
        assertThat(setting.getAccessor().invoke(copy))
            .as(setting.getName())
            .isNotNull()
            .isEqualTo(setting.getAccessor().invoke(SessionSettings.of(options)));
      }
    }
  }
}
