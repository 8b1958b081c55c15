package dev.aitransport.cli;

import static dev.aitransport.cli.Invoked.ait;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          dance                                    | unknown command 'dance'
          serve --port 70000                       | from 0 to 65535
          serve --refuse-append 2                  | probability from 0 to 1
          agent                                    | --codec
          agent --codec none                       | langchain4j, spring-ai, vercel-wire
          agent --codec spring-ai                  | set ABLY_API_KEY
          demo --model-url localhost               | --model-url must be
          chat ai:a --agent nowhere                | --agent must be
          tail ai:a --ably ftp://127.0.0.1         | --ably
          replay no-such-file.jsonl                | no such file
          """)
  void aMistakeIsNamedInOneLine(String line, String cause) {
    assertThat(ait(line.split(" ", -1)).refusal()).contains(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"demo", "codecs", "serve", "agent", "chat", "tail", "replay"})
  void eachCommandIsListedAndHasAnExample(String command) {
    assertThat(ait("--help").result()).contains("  " + command + " ");
    assertThat(ait("help", command).result()).contains("Usage: ait " + command, "Example:");
  }

  @Test
  void codecsAreListedNameFirst() {
    assertThat(ait("codecs").result().lines().map(line -> line.substring(0, line.indexOf(' '))))
        .containsExactly("langchain4j", "spring-ai", "vercel-wire");
  }

  @Test
  void aMissingJarOnTheCodecPathIsNamed() {
    assertThat(new Invoked(new byte[0], Map.of("AIT_CLASSPATH", "gone.jar"), "codecs").refusal())
        .contains("AIT_CLASSPATH names gone.jar");
  }
}
