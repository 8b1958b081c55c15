package dev.aitransport.ably;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.ably.internal.ApiKey;
import dev.aitransport.ably.internal.NameChecks;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.Require;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Issues short-lived Ably JWTs, each for one client on one channel. A token lets its holder
 * publish, subscribe and read history there, but not change any message. Instances are immutable.
 */
public final class AblyTokens {
  private static final System.Logger LOG = System.getLogger(AblyTokens.class.getName());
  private static final Duration LEAST_USEFUL_LIFETIME = Duration.ofMinutes(1);
  private static final Duration MAX_LIFETIME = Duration.ofHours(1);
  private static final String ALGORITHM = "HmacSHA256";

  private final ApiKey key;
  private final Duration lifetime;
  private final Clock clock;

  private AblyTokens(ApiKey key, Duration lifetime, Clock clock) {
    this.key = key;
    this.lifetime = lifetime;
    this.clock = clock;
  }

  /** Returns an issuer of ten-minute tokens, signed with an API key: {@code appId.keyId:secret}. */
  public static AblyTokens fromKey(String key) {
    return new AblyTokens(ApiKey.parse(key), Duration.ofMinutes(10), Clock.systemUTC());
  }

  /**
   * Sets how long a token is valid, from a second to an hour. Less than a minute is for tests, and
   * logs a warning: Ably asks for a new token 30 s before one expires.
   */
  public AblyTokens withLifetime(Duration value) {
    Require.that(
        value.toSeconds() >= 1 && value.compareTo(MAX_LIFETIME) <= 0,
        "A token's lifetime must be from a second to an hour, but is " + value);
    if (value.compareTo(LEAST_USEFUL_LIFETIME) < 0) {
      LOG.log(
          System.Logger.Level.WARNING,
          "Tokens that last "
              + value.toSeconds()
              + " s keep their holders renewing, as Ably asks for a new one 30 s before the expiry."
              + " Make them last a minute or more.");
    }
    return new AblyTokens(key, value, clock);
  }

  /** Sets the source of time. */
  public AblyTokens withClock(Clock value) {
    return new AblyTokens(key, lifetime, value);
  }

  /**
   * Signs a token, without any I/O. The caller decides whether this client may use this channel.
   *
   * @throws TransportException if the channel or the client id could stand for more than itself
   */
  public String issue(String channel, String clientId) {
    ObjectNode capability = Json.MAPPER.createObjectNode();
    capability
        .putArray(NameChecks.exactChannel(channel))
        .add("publish")
        .add("subscribe")
        .add("history");
    long now = clock.instant().getEpochSecond();
    ObjectNode header =
        Json.MAPPER.createObjectNode().put("typ", "JWT").put("alg", "HS256").put("kid", key.name());
    ObjectNode claims =
        Json.MAPPER
            .createObjectNode()
            .put("iat", now)
            .put("exp", now + lifetime.toSeconds())
            .put("x-ably-clientId", NameChecks.clientId(clientId))
            .put("x-ably-capability", capability.toString());
    String signed = encode(header) + "." + encode(claims);
    return signed + "." + encode(sign(signed));
  }

  private byte[] sign(String text) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(key.secret().getBytes(UTF_8), ALGORITHM));
      return mac.doFinal(text.getBytes(UTF_8));
    } catch (GeneralSecurityException unavailable) {
      throw Failures.of(unavailable, TransportException.INTERNAL, "Signing a token");
    }
  }

  private static String encode(ObjectNode json) {
    return encode(json.toString().getBytes(UTF_8));
  }

  private static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
