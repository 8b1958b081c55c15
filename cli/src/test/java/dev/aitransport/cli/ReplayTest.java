package dev.aitransport.cli;

import static dev.aitransport.cli.Invoked.piping;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.internal.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ReplayTest {
  /** What {@code tail --raw} of 0.1.0 wrote. Every later release must read it, so never edit it. */
  private static final String RECORDING = resource("/recording-0.1.0.jsonl");

  private static String resource(String name) {
    try (InputStream in = ReplayTest.class.getResourceAsStream(name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  private static Invoked replay(byte[] file) {
    return new Invoked(file, Map.of(), "replay", "-");
  }

  private static String asRestGivesIt(String line) {
    ObjectNode message = (ObjectNode) requireNonNull(Json.parseOrNull(line));
    message.put(
        "action",
        Map.of("message.create", 0, "message.update", 1, "message.append", 5)
            .get(message.get("action").asText()));
    if (message.path("data").isContainerNode()) {
      message.put("data", message.get("data").toString()).put("encoding", "json");
    }
    return message.toString();
  }

  static Stream<Arguments> savedForms() {
    List<String> shuffled = new ArrayList<>(RECORDING.lines().toList());
    Collections.shuffle(shuffled, new Random(1));
    return Stream.of(
        argumentSet("byte-order mark", ("\uFEFF" + RECORDING).getBytes(UTF_8)),
        argumentSet("UTF-16", RECORDING.getBytes(UTF_16)),
        argumentSet("UTF-16 without a mark", RECORDING.getBytes(UTF_16LE)),
        argumentSet("CRLF and blank lines", RECORDING.replace("\n", "\r\n\r\n").getBytes(UTF_8)),
        argumentSet("any order", String.join("\n", shuffled).getBytes(UTF_8)),
        argumentSet("twice over", (RECORDING + RECORDING).getBytes(UTF_8)),
        argumentSet(
            "REST history",
            RECORDING
                .lines()
                .map(ReplayTest::asRestGivesIt)
                .collect(joining(",", "[", "]"))
                .getBytes(UTF_8)));
  }

  @Test
  void aRecordingOfTheFirstReleaseOpensWhole() {
    JsonNode messages = requireNonNull(Json.parseOrNull(piping(RECORDING, "replay", "-").result()));
    assertThat(messages.findValuesAsText("text"))
        .containsExactly("echo Grüße 🚀", "Grüße 🚀", "book Rome", "I booked Rome.");
    assertThat(messages.findValue("output")).hasToString("{\"booked\":\"Rome\"}");
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void howAFileWasSavedChangesNothing(byte[] file) {
    assertThat(replay(file).result()).isEqualTo(piping(RECORDING, "replay", "-").result());
  }

  @Test
  void aFrameworksCodecPrintsItsOwnMessages() {
    assertThat(piping(RECORDING, "replay", "-", "--codec", " LangChain4j ").result())
        .contains("\"type\": \"TOOL_EXECUTION_RESULT\"", "I booked Rome.");
  }

  @Test
  void whatIsUnreadableIsNamedByItsLine() {
    String first = RECORDING.lines().findFirst().orElseThrow() + "\n";
    assertThat(piping(first + "{\"serial\":", "replay", "-").refusal())
        .contains("line 2", "cut short");
    assertThat(piping(first + "\n{\"name\":\"a\"}", "replay", "-").refusal())
        .contains("line 3", "no \"serial\"");
    assertThat(piping(first + "[".repeat(5000), "replay", "-").refusal()).contains("line 2");
    assertThat(replay("\n\"é\"".getBytes(ISO_8859_1)).refusal())
        .contains("line 2", "not valid UTF-8");
  }
}
