package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.TransportException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A JSON Web Token, taken apart. Only HS256 is signed and verified. */
record Jwt(JsonNode header, JsonNode claims, String signed, String signature) {
  private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

  /** Returns null for text that is not a JWT. */
  static @Nullable Jwt parse(String token) {
    String[] parts = token.split("\\.", -1);
    try {
      return parts.length == 3
          ? new Jwt(json(parts[0]), json(parts[1]), parts[0] + "." + parts[1], parts[2])
          : null;
    } catch (IllegalArgumentException | TransportException malformed) {
      return null;
    }
  }

  static String sign(ObjectNode claims, String keyName, String secret) {
    ObjectNode header =
        RequestFields.object().put("typ", "JWT").put("alg", "HS256").put("kid", keyName);
    String signed =
        BASE64.encodeToString(BodyEncoding.JSON.write(header))
            + "."
            + BASE64.encodeToString(BodyEncoding.JSON.write(claims));
    return signed + "." + BASE64.encodeToString(hmac(signed, secret));
  }

  static byte[] hmac(String text, String secret) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(secret.getBytes(StandardCharsets.UTF_8), "HmacSHA256"));
      return mac.doFinal(text.getBytes(StandardCharsets.UTF_8));
    } catch (GeneralSecurityException missing) {
      throw new IllegalStateException("Every JDK has HmacSHA256", missing);
    }
  }

  /** Compares in constant time. */
  static boolean sameSecret(String expected, String given) {
    return MessageDigest.isEqual(
        expected.getBytes(StandardCharsets.UTF_8), given.getBytes(StandardCharsets.UTF_8));
  }

  boolean isSignedBy(String keyName, String secret) {
    return header.path("alg").asText().equals("HS256")
        && header.path("kid").asText().equals(keyName)
        && sameSecret(BASE64.encodeToString(hmac(signed, secret)), signature);
  }

  private static JsonNode json(String part) {
    return BodyEncoding.JSON.read(Base64.getUrlDecoder().decode(part));
  }
}
