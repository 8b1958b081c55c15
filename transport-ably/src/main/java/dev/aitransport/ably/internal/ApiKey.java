package dev.aitransport.ably.internal;

import dev.aitransport.spi.internal.Require;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An Ably API key, which prints without its secret. */
public record ApiKey(String name, String secret) {
  private static final Pattern SHAPE = Pattern.compile("[!-9;-~]+:[!-9;-~]+");

  public static ApiKey parse(@Nullable String text) {
    // A key read from a file often ends in a line break.
    String key = text == null ? "" : text.strip();
    Require.that(
        SHAPE.matcher(key).matches(),
        (key.isEmpty() ? "The Ably API key is missing." : "The Ably API key is malformed.")
            + " Copy the whole key, appId.keyId:secret, from the API keys tab of Ably's dashboard.");
    int colon = key.indexOf(':');
    return new ApiKey(key.substring(0, colon), key.substring(colon + 1));
  }

  public String text() {
    return name + ":" + secret;
  }

  @Override
  public String toString() {
    return name;
  }
}
