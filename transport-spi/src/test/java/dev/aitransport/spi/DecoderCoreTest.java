package dev.aitransport.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.LatestVersion;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DecoderCoreTest {
  private final Decoder<String, String> decoder =
      new DecoderCore<>(
          new DecoderCore.Hooks<String, String>() {
            @Override
            public List<String> start(Received stream) {
              return List.of("start " + stream.streamId());
            }

            @Override
            public List<String> delta(Received stream, String text) {
              return List.of("+" + text);
            }

            @Override
            public List<String> end(Received stream) {
              return List.of("end " + stream.text());
            }

            @Override
            public List<String> discreteOutput(Received payload) {
              throw new IllegalArgumentException("secret " + payload.text());
            }

            @Override
            public List<String> discreteInput(Received payload) {
              return List.of(payload.text());
            }
          });

  private static WireMessage message(
      Action action, int version, String name, String text, Extras extras) {
    return new WireMessage(
        action,
        "s",
        new WireMessage.Version("s" + version, 0, null),
        0,
        null,
        name,
        TextNode.valueOf(text),
        extras);
  }

  private static Headers streamHeaders(String status) {
    return Headers.of(Map.of("stream", "true", "stream-id", "t", "status", status));
  }

  private Decoded<String, String> decode(Action action, int version, String text, String status) {
    return decoder.decode(
        message(
            action,
            version,
            action == Action.APPEND ? null : "ai-output",
            text,
            Extras.of(streamHeaders(status), Headers.EMPTY)));
  }

  @Test
  void aStreamMetMidwayOpensAndAnUpdateGivesOnlyWhatItAdds() {
    assertThat(decode(Action.UPDATE, 2, "ab", "streaming").outputs())
        .containsExactly("start t", "+ab");
    assertThat(decode(Action.APPEND, 2, "b", "streaming").outputs()).isEmpty();
    assertThat(decode(Action.UPDATE, 3, "abc", "complete").outputs())
        .containsExactly("+c", "end abc");
    assertThat(decode(Action.UPDATE, 4, "abc", "complete").replaced()).isFalse();
  }

  @Test
  void correctionsAndDeletesAreFlagged() {
    decode(Action.UPDATE, 1, "ac", "streaming");

    assertThat(decode(Action.UPDATE, 2, "abc", "complete"))
        .isEqualTo(new Decoded<>(List.of(), List.of("end abc"), true));
    assertThat(decode(Action.UPDATE, 3, "abcd", "complete").replaced()).isTrue();
    assertThat(decode(Action.DELETE, 4, "", "complete").replaced()).isTrue();
  }

  @Test
  void anyOtherTextAfterTheCloseIsACorrection() {
    decode(Action.CREATE, 1, "A", "streaming");
    decode(Action.APPEND, 2, "a", "complete");

    assertThat(decode(Action.UPDATE, 3, "Aa", "complete").replaced()).isFalse();
    // These two texts have one hash code.
    assertThat(decode(Action.UPDATE, 4, "BB", "complete").replaced()).isTrue();
    assertThat(decode(Action.UPDATE, 5, "BB", "complete").replaced()).isFalse();
    assertThat(decode(Action.APPEND, 6, "c", "complete").replaced()).isTrue();
    assertThat(decode(Action.UPDATE, 7, "c", "complete").replaced()).isTrue();
  }

  @Test
  void streamHeadersAreAcceptedInTheCodecTier() {
    WireMessage documented =
        message(
            Action.UPDATE,
            1,
            "ai-output",
            "a",
            Extras.of(Headers.EMPTY, streamHeaders("complete")));

    assertThat(decoder.decode(documented).outputs()).containsExactly("start t", "+a", "end a");
  }

  @Test
  void anInputCannotPoseAsAStreamedOutput() {
    Decoded<String, String> decoded =
        decoder.decode(
            message(
                Action.CREATE,
                1,
                "ai-input",
                "a",
                Extras.of(streamHeaders("complete"), Headers.EMPTY)));

    assertThat(decoded).isEqualTo(new Decoded<>(List.of(), List.of(), false));
  }

  @Test
  void aHookThatThrowsSkipsTheMessageWithoutQuotingIt() {
    Decoded<String, String> decoded =
        decoder.decode(message(Action.CREATE, 1, "ai-output", "a", Extras.NONE));

    assertThat(decoded.outputs()).isEmpty();
    assertThat(decoded.skipped())
        .hasMessageContaining("IllegalArgumentException")
        .hasMessageNotContaining("secret");
  }

  @Test
  void appendsThatCameBeforeAnyWholeVersionAreLaidOverHistory() {
    Extras open = Extras.of(streamHeaders("streaming"), Headers.EMPTY);
    LatestVersion stored = new LatestVersion(message(Action.APPEND, 2, null, "b", open));
    stored.apply(message(Action.APPEND, 3, null, "c", open));

    assertThat(stored.apply(message(Action.UPDATE, 2, "ai-output", "ab", open)))
        .isEqualTo(LatestVersion.Change.REPLACED);
    assertThat(stored.snapshot().text()).isEqualTo("abc");
  }

  @Test
  void theStoredFormOfAMessageIsStable() {
    String line =
        """
        {"action":"message.update","serial":"1","version":{"serial":"2","timestamp":6,"clientId":"agent"},"name":"ai-output","data":"hi",\
        "extras":{"ai":{"transport":{"run-id":"r"},"codec":{"kind":"text"}}},"clientId":"agent","timestamp":5}""";

    WireMessage message = WireMessage.fromJson(Json.parseOrNull(line));

    assertThat(message.extras().transport().get("run-id")).isEqualTo("r");
    assertThat(message.toJson().toString()).isEqualTo(line);
    assertThatThrownBy(() -> WireMessage.fromJson(Json.parseOrNull("{\"serial\":\"1\"}")))
        .hasMessageContaining("action");
  }
}
