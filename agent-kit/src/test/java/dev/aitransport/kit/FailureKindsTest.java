package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.says;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import java.net.ConnectException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(30)
class FailureKindsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          400 | code: context_length_exceeded                       | too long     | false | promptWindow
          400 | prompt is too long: 210000 tokens > 200000 maximum  | too long     | false | promptWindow
          400 | the request exceeds the available context size      | too long     | false | promptWindow
          400 | token count exceeds the maximum number of tokens    | too long     | false | promptWindow
          413 | big                                                 | too long     | false | promptWindow
          429 | Request too large for m on tokens per min           | too long     | false | promptWindow
          429 | slow down                                           | rate-limited | true  | rate limit
          429 | type: insufficient_quota                            | quota        | false | credit
          400 | Your credit balance is too low                      | quota        | false | credit
          400 | code: content_filter                                | refused      | false | content filter
          400 | unknown parameter                                   | refused      | false | options
          500 | server_error: image input is not supported          | refused      | false | options
          401 | who                                                 | not set up   | false | API key
          400 | API key not valid                                   | not set up   | false | API key
          404 | no such model                                       | not set up   | false | name
          503 | later                                               | unreachable  | true  | down
          529 | Overloaded                                          | unreachable  | true  | overloaded
          0   | no route                                            | unreachable  | true  | base URL
          """)
  void readersGetTheKindInOurWordsAndTheLogGetsTheFix(
      int status, String body, String kind, boolean mayRetry, String fix) {
    try (Conversation chat = new Conversation()) {
      String text = body + " SECRET";
      RunInfo run =
          chat.ask(
              "Hi",
              status == 0
                  ? new RuntimeException(new ConnectException(text))
                  : new Conversation.HttpFailure(status, text));

      assertThat(run.error()).hasMessageContaining(kind);
      assertThat(run.error().getMessage().contains("try again")).isEqualTo(mayRetry);
      assertThat(chat.channel()).doesNotContain("SECRET");
      assertThat(chat.warnings)
          .anyMatch(line -> line.contains(fix))
          .noneMatch(line -> line.contains("SECRET"));
    }
  }

  @Test
  void anErrorMapperStillGetsTheProvidersOwnException() {
    try (Conversation chat =
        new Conversation(
            SessionOptions.builder().errorMapper(thrown -> thrown.getClass().getSimpleName()))) {
      assertThat(chat.ask("Hi", new Conversation.HttpFailure(429, "")).error())
          .hasMessage("HttpFailure");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "eos, COMPLETE",
    "anything_else, COMPLETE",
    "PROHIBITED_CONTENT, COMPLETE",
    "error, ERROR",
    "'', ERROR"
  })
  void anyFinishReasonButErrorCompletesTheRun(String word, RunStatus expected) {
    try (Conversation chat = new Conversation()) {
      assertThat(chat.ask("Hi", says("Hello", FinishReasons.of(word))).status())
          .isEqualTo(expected);
      assertThat(chat.lastShown().text()).isEqualTo("Hello");
    }
  }
}
