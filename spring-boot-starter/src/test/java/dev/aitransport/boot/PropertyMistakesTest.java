package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** What the start says of properties that are wrong or have no effect. */
class PropertyMistakesTest {
  private static final String KEY = "ai-transport.question-keys[0]=1:AAAAAAAAAAAAAAAAAAAAAA==";

  @AutoClose private final ScriptedModel model = ScriptedModel.start();

  private final ApplicationContextRunner withoutChannels =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(AiTransportAutoConfiguration.class))
          .withBean(StreamingChatModel.class, () -> Models.langChain4j(model));

  private final ApplicationContextRunner runner =
      withoutChannels.withBean(Channels.class, () -> MemoryHub.create().client("agent"));

  private static List<String> warningsOf(ApplicationContextRunner application) {
    Logger log = (Logger) LoggerFactory.getLogger("dev.aitransport.boot.internal.UnusedProperties");
    ListAppender<ILoggingEvent> lines = new ListAppender<>();
    lines.start();
    log.addAppender(lines);
    try {
      application.run(app -> assertThat(app).hasNotFailed());
    } finally {
      log.detachAppender(lines);
    }
    return lines.list.stream().map(ILoggingEvent::getMessage).toList();
  }

  private ApplicationContextRunner withVariable(String name) {
    var variables =
        new SystemEnvironmentPropertySource("test-systemEnvironment", Map.of(name, "asker"));
    return runner.withInitializer(
        app -> app.getEnvironment().getPropertySources().addLast(variables));
  }

  @ParameterizedTest
  @CsvSource({
    "session.who-may-anwser, session.who-may-answer",
    "who-may-answer, session.who-may-answer",
    "session.agent-client-id, session.agent-client-ids",
    "ably.kye, ably.key"
  })
  void aMisspeltPropertyIsNamedWithTheNearestRealOne(String given, String meant) {
    assertThat(warningsOf(runner.withPropertyValues("ai-transport." + given + "=secret")))
        .singleElement()
        .asString()
        .startsWith("ai-transport." + given + " is not")
        .endsWith("ai-transport." + meant + "?")
        .doesNotContain("secret");
  }

  @Test
  void soIsAMisspeltEnvironmentVariable() {
    assertThat(warningsOf(withVariable("AI_TRANSPORT_SESSION_WHO_MAY_ANWSER")))
        .singleElement()
        .asString()
        .endsWith("ai-transport.session.who-may-answer?");
  }

  @Test
  void everySpellingThatBootBindsPassesInSilence() {
    assertThat(
            warningsOf(
                withVariable("AITRANSPORT_SESSION_WHOMAYANSWER")
                    .withPropertyValues(
                        "ai-transport.session.whoMayCancel=asker",
                        "ai-transport.endpoints.enabled=true",
                        "ai-transport.system=Be brief",
                        KEY)))
        .isEmpty();
  }

  @Test
  void anEmptyPropertyIsNamed() {
    assertThat(
            warningsOf(
                runner.withPropertyValues("ai-transport.session.agent-client-ids=${UNSET_IDS:}")))
        .singleElement()
        .asString()
        .startsWith("ai-transport.session.agent-client-ids is empty");
  }

  @Test
  void whatTheApplicationsOwnBeansLeaveUnusedIsNamedWithWhereToSetIt() {
    ApplicationContextRunner own =
        runner
            .withBean(
                LangChain4jAgent.class,
                () -> LangChain4jAgent.builder(Models.langChain4j(model)).build())
            .withBean(SessionOptions.class, SessionOptions::defaults)
            .withPropertyValues(
                "ai-transport.system=Be brief",
                KEY,
                "ai-transport.session.page-size=5",
                "ai-transport.session.who-may-answer=asker");

    assertThat(warningsOf(own))
        .satisfiesExactlyInAnyOrder(
            line -> assertThat(line).contains("ai-transport.system", "system(text)"),
            line -> assertThat(line).contains("ai-transport.question-keys", "questionKey(id, key)"),
            line -> assertThat(line).contains("session.page-size", "SessionOptionsCustomizer"));
  }

  @ParameterizedTest
  @CsvSource({
    "session.stall-timeout, 0s",
    "session.write-timeout, 0s",
    "session.max-total-bytes, 0B",
    "ably.channel-rate, -1",
    "endpoints.token-lifetime, 2h",
    "question-keys, 1:AAAA"
  })
  void aRefusedValueNamesItsProperty(String name, String value) {
    withoutChannels
        .withPropertyValues(
            "ai-transport.development.enabled=true",
            "ai-transport.development.port=0",
            "ai-transport." + name + "=" + value)
        .run(
            app ->
                assertThat(app)
                    .getFailure()
                    .rootCause()
                    .hasMessageStartingWith("ai-transport." + name));
  }
}
