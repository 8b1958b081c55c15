package dev.aitransport.scripted;

import java.util.Base64;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** What several providers ask of the images and files inside a request. */
final class InlineMedia {
  /** The image types that OpenAI and Anthropic both list. */
  static final Set<String> IMAGE_TYPES =
      Set.of("image/png", "image/jpeg", "image/gif", "image/webp");

  private InlineMedia() {}

  /** The bytes, unless the text is empty or not base64. */
  static Optional<byte[]> decode(String base64) {
    try {
      String oneLine = base64.replace("\r", "").replace("\n", "");
      return Optional.of(Base64.getDecoder().decode(oneLine)).filter(bytes -> bytes.length > 0);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  static boolean isBase64(String text) {
    return decode(text).isPresent();
  }

  /** A media type in lower case, without its parameters. */
  static String bareType(String mediaType) {
    return mediaType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
  }
}
