package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.springai.SpringAiCodec;
import dev.aitransport.vercel.UIPart;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.ai.content.Media;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.util.MimeType;
import org.springframework.util.StringUtils;

/** Converts between Spring AI's media and the wire's files. */
public final class Contents {
  private static final System.Logger LOG = System.getLogger(SpringAiCodec.class.getName());
  private static final String NAMESPACE = "spring-ai";
  private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*:");

  /** Others, such as file: and s3:, would let a client read with the agent's rights. */
  private static final Pattern SAFE_SCHEME = Pattern.compile("(?i)(https?|data):");

  private Contents() {}

  static UIPart.File toFile(Media media) {
    ObjectNode extra = JsonNodeFactory.instance.objectNode();
    ObjectNode own = extra.putObject(NAMESPACE).put("name", media.getName());
    if (media.getId() != null) {
      own.put("id", media.getId());
    }
    return new UIPart.File(urlOf(media), media.getMimeType().toString(), media.getName(), extra);
  }

  /** Media holds bytes, a URL or base64 text. */
  public static String urlOf(Media media) {
    String data =
        media.getData() instanceof byte[] bytes
            ? Base64.getEncoder().encodeToString(bytes)
            : media.getData().toString();
    return SCHEME.matcher(data).lookingAt()
        ? data
        : "data:" + media.getMimeType() + ";base64," + data;
  }

  static boolean isSafe(String url) {
    return SAFE_SCHEME.matcher(url).lookingAt();
  }

  /** Skips files that are malformed or not safe, since anyone may have written them. */
  static List<Media> toMedia(List<UIPart.File> files) {
    List<Media> media = new ArrayList<>();
    for (UIPart.File file : files) {
      try {
        if (isSafe(file.url())) {
          media.add(toMedia(file));
        }
      } catch (IllegalArgumentException malformed) {
        LOG.log(System.Logger.Level.DEBUG, "Skipped a file with a malformed URL or media type");
      }
    }
    return media;
  }

  private static Media toMedia(UIPart.File file) {
    MimeType type = MimeType.valueOf(file.mediaType());
    JsonNode own =
        Objects.requireNonNullElse(file.providerMetadata(), MissingNode.getInstance())
            .path(NAMESPACE);
    // Spring AI would make up a random name, and no two readers would agree.
    String name =
        Stream.of(file.filename(), own.path("name").textValue())
            .filter(StringUtils::hasText)
            .findFirst()
            .orElse("file-" + type.getSubtype());
    Media.Builder media = Media.builder().mimeType(type).name(name);
    if (own.path("id").isTextual()) {
      media.id(own.path("id").textValue());
    }
    return file.url().regionMatches(true, 0, "data:", 0, "data:".length())
        ? media.data(new ByteArrayResource(bytesOf(file.url()))).build()
        : media.data(URI.create(file.url())).build();
  }

  private static byte[] bytesOf(String dataUrl) {
    String[] headAndData = dataUrl.split(",", 2);
    if (headAndData.length < 2) {
      throw new IllegalArgumentException("A data URL needs a comma");
    }
    return headAndData[0].endsWith(";base64")
        ? Base64.getDecoder().decode(headAndData[1])
        : StringUtils.uriDecode(headAndData[1], StandardCharsets.UTF_8)
            .getBytes(StandardCharsets.UTF_8);
  }
}
