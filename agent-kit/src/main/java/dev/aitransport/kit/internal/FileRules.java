package dev.aitransport.kit.internal;

import dev.aitransport.kit.Provider;
import dev.aitransport.vercel.UIPart;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Turns each file into something that the provider takes: itself, its text, or a note. */
final class FileRules {
  static final UIPart.Text LEFT_OUT = new UIPart.Text("[A file that cannot be read was left out.]");

  private static final String DATA = "data:";
  private static final String BASE64 = ";base64";
  private static final int MAX_QUOTED_LINK = 2000;
  private static final Map<String, String> USUAL_NAMES =
      Map.of(
          "image/jpg",
          "image/jpeg",
          "audio/mpeg",
          "audio/mp3",
          "audio/x-wav",
          "audio/wav",
          "audio/wave",
          "audio/wav");

  private final Provider provider;
  private final LinkDownloads downloads;

  FileRules(Provider provider, LinkDownloads downloads) {
    this.provider = provider;
    this.downloads = downloads;
  }

  UIPart inQuestion(UIPart part) {
    return part instanceof UIPart.File file ? fit(file) : part;
  }

  UIPart inResult(UIPart part) {
    UIPart fitted = inQuestion(part);
    return fitted instanceof UIPart.File file && !provider.takesInResult(typeOf(file))
        ? LEFT_OUT
        : fitted;
  }

  private UIPart fit(UIPart.File file) {
    try {
      if (file.url().regionMatches(true, 0, DATA, 0, DATA.length())) {
        return fitBytes(file, bytesOf(file.url()), true);
      }
      return fitLink(file, new URI(file.url()));
    } catch (URISyntaxException | IllegalArgumentException malformed) {
      return LEFT_OUT;
    }
  }

  private UIPart fitLink(UIPart.File file, URI link) {
    String type = typeOf(file);
    if (provider.takesLink(String.valueOf(link.getScheme()).toLowerCase(Locale.ROOT), type)) {
      return file;
    }
    Optional<byte[]> bytes =
        isText(type) || provider.takesFile(type) ? downloads.fetch(link) : Optional.empty();
    if (bytes.isPresent()) {
      return fitBytes(file, bytes.get(), false);
    }
    return file.url().length() > MAX_QUOTED_LINK
        ? LEFT_OUT
        : new UIPart.Text("[A linked file was not opened: " + file.url() + "]");
  }

  private UIPart fitBytes(UIPart.File file, byte[] bytes, boolean alreadyInline) {
    String type = typeOf(file);
    if (isText(type)) {
      String name = file.filename() == null ? "" : " " + file.filename();
      return new UIPart.Text("[File" + name + "]\n" + new String(bytes, StandardCharsets.UTF_8));
    }
    // Providers refuse an image whose type is not what its bytes say.
    type = type.startsWith("image/") ? imageTypeOf(bytes).orElse(type) : type;
    type = provider.takesFile(type) ? type : USUAL_NAMES.getOrDefault(type, type);
    if (bytes.length == 0 || type.endsWith("/*") || !provider.takesFile(type)) {
      return LEFT_OUT;
    }
    if (alreadyInline && type.equals(file.mediaType())) {
      return file;
    }
    String url = DATA + type + BASE64 + "," + Base64.getEncoder().encodeToString(bytes);
    return new UIPart.File(url, type, file.filename(), file.providerMetadata());
  }

  private static String typeOf(UIPart.File file) {
    return file.mediaType().split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
  }

  private static boolean isText(String type) {
    return type.startsWith("text/") || type.equals("application/json");
  }

  private static Optional<String> imageTypeOf(byte[] bytes) {
    String head = new String(bytes, 0, Math.min(12, bytes.length), StandardCharsets.ISO_8859_1);
    if (head.startsWith("\u0089PNG")) {
      return Optional.of("image/png");
    }
    if (head.startsWith("\u00ff\u00d8\u00ff")) {
      return Optional.of("image/jpeg");
    }
    if (head.startsWith("GIF8")) {
      return Optional.of("image/gif");
    }
    return head.startsWith("RIFF") && head.endsWith("WEBP")
        ? Optional.of("image/webp")
        : Optional.empty();
  }

  private static byte[] bytesOf(String dataUrl) {
    int comma = dataUrl.indexOf(',');
    if (comma < 0) {
      throw new IllegalArgumentException("A data URL needs a comma");
    }
    String data = dataUrl.substring(comma + 1);
    return dataUrl.startsWith(BASE64, comma - BASE64.length())
        ? Base64.getDecoder().decode(data)
        : URLDecoder.decode(data.replace("+", "%2B"), StandardCharsets.UTF_8)
            .getBytes(StandardCharsets.UTF_8);
  }
}
