package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import io.netty.handler.codec.http.HttpHeaders;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Checks keys and tokens, and issues tokens. Without a key of its own it believes every client. */
public final class Authenticator {
  private static final String CLIENT_ID = "x-ably-clientId";
  private static final String CAPABILITY = "x-ably-capability";
  private static final long DEFAULT_TTL_MILLIS = 3_600_000;
  private static final long LONGEST_TTL_MILLIS = 24 * DEFAULT_TTL_MILLIS;
  private static final long CLOCK_TOLERANCE_MILLIS = 120_000;

  private final Scheduler clock;
  private final boolean open;
  private final String keyName;
  private final String secret;
  private final Map<String, Long> nonces = new HashMap<>();

  public Authenticator(@Nullable String key, Scheduler clock) {
    this.clock = clock;
    open = key == null;
    String[] parts = (key == null ? "local.open:" + UUID.randomUUID() : key).split(":", -1);
    keyName = parts[0];
    secret = parts[1];
  }

  /** Reads the credentials of a REST request or a WebSocket upgrade. */
  Identity identify(HttpHeaders headers, QueryParameters query) {
    String header = headers.get("X-Ably-ClientId");
    return credentials(headers.get("Authorization", ""), query)
        .claiming(header == null ? query.get("clientId", "client_id") : decode(header));
  }

  Identity token(String token) {
    Jwt jwt = Jwt.parse(token);
    if (open) {
      String clientId = jwt == null ? null : jwt.claims().path(CLIENT_ID).textValue();
      return Identity.KEY_HOLDER.claiming(clientId);
    }
    if (jwt == null) {
      throw new TransportException(
          ServerErrors.TOKEN_UNRECOGNISED,
          "The token is neither a JWT nor one that this server issued");
    }
    if (!jwt.isSignedBy(keyName, secret) || !jwt.claims().path("exp").isNumber()) {
      throw refused(
          "A JWT needs HS256 with the key's secret, the key's name as kid, and an exp claim");
    }
    long expires = Math.round(jwt.claims().path("exp").doubleValue() * 1000);
    if (expires <= clock.currentTimeMillis()) {
      throw ServerErrors.tokenExpired();
    }
    String capability = RequestFields.text(jwt.claims(), CAPABILITY);
    return new Identity(
        RequestFields.text(jwt.claims(), CLIENT_ID),
        capability == null ? Capability.EVERYTHING : Capability.parse(capability),
        expires);
  }

  /** Answers a token request that is signed, or comes with the key. */
  ObjectNode issue(
      String requestedKeyName, JsonNode request, HttpHeaders headers, QueryParameters query) {
    long now = clock.currentTimeMillis();
    if (!open) {
      if (!requestedKeyName.equals(keyName)) {
        throw refused("This server has no key of that name");
      } else if (request.hasNonNull("mac")) {
        verify(request, now);
      } else if (identify(headers, query).expiresMillis() != Identity.NEVER) {
        throw refused("A token cannot be used to request a token");
      }
    }
    long ttl = request.path("ttl").asLong();
    Require.that(
        ttl >= 0 && ttl <= LONGEST_TTL_MILLIS,
        "A token's ttl is at most 24 hours, in milliseconds");
    long expires = now + (ttl == 0 ? DEFAULT_TTL_MILLIS : ttl);
    String asked = RequestFields.text(request, "capability");
    String capability = asked == null || asked.isEmpty() ? Capability.EVERYTHING_JSON : asked;
    Capability.parse(capability);
    String clientId = RequestFields.text(request, "clientId");

    ObjectNode claims =
        RequestFields.object()
            .put("iat", now / 1000)
            .put("exp", expires / 1000.0)
            .put(CAPABILITY, capability);
    MessageWriter.putIfSet(claims, CLIENT_ID, clientId);
    ObjectNode details =
        RequestFields.object()
            .put("token", Jwt.sign(claims, keyName, secret))
            .put("keyName", requestedKeyName)
            .put("issued", now)
            .put("expires", expires)
            .put("capability", capability);
    MessageWriter.putIfSet(details, "clientId", clientId);
    return details;
  }

  private Identity credentials(String authorization, QueryParameters query) {
    String[] header = authorization.split(" ", 2);
    String scheme = header.length == 2 ? header[0].toLowerCase(Locale.ROOT) : "";
    String token = query.get("accessToken", "access_token");
    if (scheme.equals("bearer")) {
      token = header[1].contains(".") ? header[1] : decode(header[1]);
    }
    if (token != null) {
      return token(token);
    }
    String key = scheme.equals("basic") ? decode(header[1]) : query.get("key");
    if (key == null) {
      throw refused("The request has no key or token");
    }
    if (!open && !Jwt.sameSecret(keyName + ":" + secret, key)) {
      throw refused("This is not the key that the server was started with");
    }
    return Identity.KEY_HOLDER;
  }

  private void verify(JsonNode request, long now) {
    String ttl = request.path("ttl").asLong() == 0 ? "" : request.path("ttl").asText();
    StringBuilder signed = new StringBuilder(keyName).append('\n').append(ttl).append('\n');
    for (String name : List.of("capability", "clientId", "timestamp", "nonce")) {
      signed.append(request.path(name).asText("")).append('\n');
    }
    if (!Jwt.sameSecret(
        Base64.getEncoder().encodeToString(Jwt.hmac(signed.toString(), secret)),
        request.path("mac").asText())) {
      throw refused("The token request was not signed with this server's key");
    }
    long timestamp = request.path("timestamp").asLong();
    if (timestamp < now - CLOCK_TOLERANCE_MILLIS || timestamp > now + CLOCK_TOLERANCE_MILLIS) {
      throw new TransportException(
          ServerErrors.STALE_REQUEST, "The token request's timestamp is more than two minutes off");
    }
    nonces.values().removeIf(used -> used < now - CLOCK_TOLERANCE_MILLIS);
    if (nonces.put(request.path("nonce").asText(), timestamp) != null) {
      throw new TransportException(
          ServerErrors.NONCE_REPLAYED, "The token request was used before; create a new one");
    }
  }

  private static String decode(String base64) {
    try {
      return new String(Base64.getDecoder().decode(base64.trim()), StandardCharsets.UTF_8);
    } catch (IllegalArgumentException malformed) {
      throw refused("Credentials in a header must be base64");
    }
  }

  private static TransportException refused(String why) {
    return new TransportException(ServerErrors.BAD_CREDENTIALS, why);
  }
}
