package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a framework remembered in place of a question, as the channel holds it.
 *
 * @param keyId names the key
 * @param addedOnly true if it holds all of the original, which is then safe to send in its place
 * @param of digests of the user messages that it stands for, oldest first
 * @param sealed the encrypted message
 */
record SealedQuestion(String keyId, boolean addedOnly, List<String> of, String sealed) {
  /** Stands for a file of the original question, which would otherwise be stored twice. */
  private static final String SAME_FILE = "original:";

  private static final int DIGEST_BYTES = 8;

  /**
   * Seals a question.
   *
   * @param originals the user messages as the channel holds them
   * @param given the one message that the framework was given for them
   */
  static SealedQuestion seal(
      UIMessage remembered,
      List<UIMessage> originals,
      UIMessage given,
      QuestionKeys keys,
      String conversation) {
    boolean addedOnly = given.parts().stream().allMatch(part -> holds(remembered, part));
    Set<String> known = filesOf(originals).keySet();
    UIMessage shortened =
        withUrls(
            remembered,
            url -> {
              String reference = SAME_FILE + digest(url);
              return known.contains(reference) ? reference : url;
            });
    String text = Json.MAPPER.valueToTree(shortened).toString();
    return new SealedQuestion(
        keys.sealingId(),
        addedOnly,
        originals.stream().map(SealedQuestion::digestOf).toList(),
        keys.seal(text, addedOnly + " " + conversation));
  }

  private static boolean holds(UIMessage message, UIPart part) {
    return part instanceof UIPart.Text text
        ? message.text().contains(text.text())
        : message.parts().contains(part);
  }

  /** Returns null without the key. A copy in another conversation does not open either. */
  @Nullable UIMessage open(List<UIMessage> originals, QuestionKeys keys, String conversation) {
    String text = keys.open(keyId, sealed, addedOnly + " " + conversation);
    if (text == null) {
      return null;
    }
    Map<String, String> files = filesOf(originals);
    UIMessage shortened = Json.MAPPER.convertValue(Json.parseOrNull(text), UIMessage.class);
    return withUrls(shortened, url -> files.getOrDefault(url, url));
  }

  ObjectNode toJson() {
    ObjectNode json = WireMetadata.empty().put("keyId", keyId).put("addedOnly", addedOnly);
    of.forEach(json.putArray("of")::add);
    return json.put("sealed", sealed);
  }

  /** Returns null if the round has none. */
  static @Nullable SealedQuestion in(Round round) {
    Object attribute = round.attributes().get(NoteKeys.PREFIX + NoteKeys.QUESTION);
    if (attribute == null) {
      return null;
    }
    JsonNode json = Json.MAPPER.valueToTree(attribute);
    List<String> of = new ArrayList<>();
    json.path("of").forEach(digest -> of.add(digest.asText()));
    return new SealedQuestion(
        json.path("keyId").asText(),
        json.path("addedOnly").booleanValue(),
        of,
        json.path("sealed").asText());
  }

  static String digestOf(UIMessage question) {
    return digest(question.text());
  }

  private static Map<String, String> filesOf(List<UIMessage> messages) {
    Map<String, String> files = new HashMap<>();
    for (UIMessage message : messages) {
      for (UIPart part : message.parts()) {
        if (part instanceof UIPart.File file) {
          files.put(SAME_FILE + digest(file.url()), file.url());
        }
      }
    }
    return files;
  }

  private static UIMessage withUrls(UIMessage message, UnaryOperator<String> change) {
    return message.withParts(
        message.parts().stream()
            .map(
                part ->
                    part instanceof UIPart.File file
                        ? new UIPart.File(
                            change.apply(file.url()),
                            file.mediaType(),
                            file.filename(),
                            file.providerMetadata())
                        : part)
            .toList());
  }

  private static String digest(String text) {
    try {
      byte[] hash =
          MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
      return HexFormat.of().formatHex(hash, 0, DIGEST_BYTES);
    } catch (NoSuchAlgorithmException required) {
      throw new IllegalStateException(required);
    }
  }
}
