package dev.aitransport.boot.internal;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.vercel.tools.AgentBuilder;
import java.util.Base64;

/** The properties for an agent that the starter builds from a model or a client. */
final class AgentOptions {
  private static final String KEY_FORM =
      "Each of ai-transport.question-keys must be an id, a colon and base64, such as"
          + " 2027:$(openssl rand -base64 32)";

  private final AiTransportProperties properties;

  AgentOptions(AiTransportProperties properties) {
    this.properties = properties;
  }

  <B extends AgentBuilder<B>> B applyTo(B builder) {
    String system = properties.system();
    if (system != null && !system.isBlank()) {
      builder.system(system.strip());
    }
    for (String key : properties.questionKeys()) {
      String[] idAndKey = key.strip().split(":", 2);
      Require.that(idAndKey.length == 2, KEY_FORM);
      byte[] secret = decode(idAndKey[1]);
      PropertyNames.inFailuresOfOne(
          "question-keys", () -> builder.questionKey(idAndKey[0], secret));
    }
    return builder;
  }

  private static byte[] decode(String base64) {
    try {
      return Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException malformed) {
      throw new TransportException(TransportException.INVALID_ARGUMENT, KEY_FORM);
    }
  }
}
