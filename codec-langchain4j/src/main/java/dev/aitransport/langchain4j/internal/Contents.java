package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIPart;
import dev.langchain4j.data.audio.Audio;
import dev.langchain4j.data.image.Image;
import dev.langchain4j.data.message.AudioContent;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.PdfFileContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.VideoContent;
import dev.langchain4j.data.pdf.PdfFile;
import dev.langchain4j.data.video.Video;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Converts the text and media inside messages. */
final class Contents {
  /** Some providers' modules open an address on the agent, so {@code file:} must not pass. */
  private static final Set<String> SCHEMES = Set.of("http", "https", "gs", "s3");

  private static final String DATA = "data:";
  private static final String BASE64 = ";base64";
  private static final String PDF = "application/pdf";
  private static final String DETAIL = "detail";
  private static final String REVISED_PROMPT = "revisedPrompt";

  private Contents() {}

  static UIPart toPart(Content content) {
    return content instanceof TextContent text ? new UIPart.Text(text.text()) : toFile(content);
  }

  static UIPart.File toFile(Content content) {
    ObjectNode notes = WireMetadata.empty();
    if (content instanceof ImageContent picture) {
      Image image = picture.image();
      if (picture.detailLevelSpecified()) {
        notes.put(DETAIL, picture.detailLevel().name());
      }
      if (image.revisedPrompt() != null) {
        notes.put(REVISED_PROMPT, image.revisedPrompt());
      }
      return file(image.url(), image.base64Data(), image.mimeType(), "image/*", notes);
    }
    if (content instanceof AudioContent sound) {
      Audio audio = sound.audio();
      byte[] bytes = audio.binaryData();
      String base64 =
          bytes == null ? audio.base64Data() : Base64.getEncoder().encodeToString(bytes);
      return file(audio.url(), base64, audio.mimeType(), "audio/*", notes);
    }
    if (content instanceof VideoContent film) {
      Video video = film.video();
      return file(video.url(), video.base64Data(), video.mimeType(), "video/*", notes);
    }
    if (!(content instanceof PdfFileContent document)) {
      throw unsendable("Cannot send content of type " + content.type());
    }
    PdfFile pdf = document.pdfFile();
    return file(pdf.url(), pdf.base64Data(), PDF, PDF, notes);
  }

  private static UIPart.File file(
      @Nullable URI url,
      @Nullable String base64,
      @Nullable String mimeType,
      String anyOfItsKind,
      ObjectNode notes) {
    String type = mimeType == null ? anyOfItsKind : mimeType;
    if (url == null && base64 == null) {
      throw unsendable("A file of type " + type + " has no URL and no data");
    }
    String address = url != null ? url.toString() : DATA + type + BASE64 + "," + base64;
    return new UIPart.File(address, type, null, WireMetadata.wrap(notes));
  }

  private static TransportException unsendable(String why) {
    return new TransportException(TransportException.INVALID_ARGUMENT, why);
  }

  /** Returns at least one content, as LangChain4j demands. Data parts are not for the model. */
  static List<Content> of(List<? extends UIPart> parts) {
    List<Content> contents = new ArrayList<>();
    for (UIPart part : parts) {
      if (part instanceof UIPart.Text text) {
        contents.add(TextContent.from(text.text()));
      } else if (part instanceof UIPart.File file) {
        contents.add(of(file));
      }
    }
    return contents.isEmpty() ? List.of(TextContent.from("")) : contents;
  }

  private static Content of(UIPart.File file) {
    try {
      if (file.url().startsWith(DATA)) {
        return of(file, null, base64Of(file.url()));
      }
      URI url = new URI(file.url());
      String scheme = String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT);
      return SCHEMES.contains(scheme) ? of(file, url, null) : unreadable();
    } catch (URISyntaxException | IllegalArgumentException malformed) {
      return unreadable();
    }
  }

  private static Content of(UIPart.File file, @Nullable URI url, @Nullable String base64) {
    String type = file.mediaType().toLowerCase(Locale.ROOT);
    String mimeType = type.endsWith("/*") ? null : file.mediaType();
    if (type.startsWith("image/")) {
      JsonNode notes = WireMetadata.unwrap(file.providerMetadata());
      Image.Builder image = Image.builder().url(url).base64Data(base64).mimeType(mimeType);
      return image(image.revisedPrompt(notes.path(REVISED_PROMPT).textValue()).build(), notes);
    }
    if (type.startsWith("audio/")) {
      return new AudioContent(
          Audio.builder().url(url).base64Data(base64).mimeType(mimeType).build());
    }
    if (type.startsWith("video/")) {
      return new VideoContent(
          Video.builder().url(url).base64Data(base64).mimeType(mimeType).build());
    }
    if (type.equals(PDF)) {
      return new PdfFileContent(PdfFile.builder().url(url).base64Data(base64).build());
    }
    if (base64 != null && (type.startsWith("text/") || type.equals("application/json"))) {
      return TextContent.from(
          new String(Base64.getDecoder().decode(base64), StandardCharsets.UTF_8));
    }
    return unreadable();
  }

  private static ImageContent image(Image image, JsonNode notes) {
    return Stream.of(ImageContent.DetailLevel.values())
        .filter(level -> level.name().equals(notes.path(DETAIL).textValue()))
        .findFirst()
        .map(level -> new ImageContent(image, level))
        .orElseGet(() -> new ImageContent(image));
  }

  private static String base64Of(String dataUrl) {
    int comma = dataUrl.indexOf(',');
    if (comma < 0 || comma == dataUrl.length() - 1) {
      throw new IllegalArgumentException("A data URL without data");
    }
    String data = dataUrl.substring(comma + 1);
    if (dataUrl.startsWith(BASE64, comma - BASE64.length())) {
      return data;
    }
    String text = URLDecoder.decode(data.replace("+", "%2B"), StandardCharsets.UTF_8);
    return Base64.getEncoder().encodeToString(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Stands in for a file that would make the provider's module refuse the whole conversation. */
  private static TextContent unreadable() {
    return TextContent.from("[A file that cannot be read was left out.]");
  }

  static String textOf(List<Content> contents) {
    return contents.stream()
        .map(content -> content instanceof TextContent text ? text.text() : unreadable().text())
        .collect(Collectors.joining("\n"));
  }
}
