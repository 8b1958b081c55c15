package dev.aitransport.ably;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Json;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class AblyTokensTest {
  private final AblyTokens tokens =
      AblyTokens.fromKey("app.key:secret")
          .withClock(Clock.fixed(Instant.ofEpochSecond(1_800_000_000), ZoneOffset.UTC));

  @Test
  void namesTheKeyOneClientAndOneChannelWithTheLeastCapabilities() {
    String[] parts = tokens.issue("ai:\"42\"", "alice").split("\\.", -1);

    assertThat(decode(parts[0]))
        .hasToString("{\"typ\":\"JWT\",\"alg\":\"HS256\",\"kid\":\"app.key\"}");
    JsonNode claims = decode(parts[1]);
    assertThat(claims.path("iat").longValue()).isEqualTo(1_800_000_000);
    assertThat(claims.path("exp").longValue()).isEqualTo(1_800_000_600);
    assertThat(claims.path("x-ably-clientId").textValue()).isEqualTo("alice");
    assertThat(claims.path("x-ably-capability").textValue())
        .isEqualTo("{\"ai:\\\"42\\\"\":[\"publish\",\"subscribe\",\"history\"]}");
  }

  @Test
  void theSignatureIsTheOneThatOpenSslComputes() {
    assertThat(tokens.issue("ai:1", "alice"))
        .endsWith(".viEwUhZbTqpd-_l76Ocj0cO_ZrQyigpUcVeLbO4rK5I");
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(
      strings = {
        "*",
        "ai:*",
        "ai:*:x",
        "a*",
        "[*]*",
        "[meta]log",
        "[?rewind=1]ai",
        "ai]",
        ":ai",
        "a,b",
        "",
        " ",
        " ai",
        "ai\n",
        "a\u0000b",
        "..",
        "\ud800"
      })
  void refusesAChannelNameThatIsNotExactlyOneChannel(String channel) {
    assertThatThrownBy(() -> tokens.issue(channel, "alice"))
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("channel name");
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"*", "", "a\nb"})
  void refusesAClientIdThatIsNotExactlyOneClient(String clientId) {
    assertThatThrownBy(() -> tokens.issue("ai:1", clientId)).hasMessageContaining("client id");
  }

  @Test
  void theLifetimeStaysShort() {
    String token = tokens.withLifetime(Duration.ofHours(1)).issue("ai:1", "alice");

    assertThat(decode(token.split("\\.", -1)[1]).path("exp").longValue()).isEqualTo(1_800_003_600);
    for (Duration bad : List.of(Duration.ofMillis(999), Duration.ofMinutes(61))) {
      assertThatThrownBy(() -> tokens.withLifetime(bad)).hasMessageContaining("to an hour");
    }
  }

  private static JsonNode decode(String part) {
    return Json.parseOrNull(new String(Base64.getUrlDecoder().decode(part), UTF_8));
  }
}
