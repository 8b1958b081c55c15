package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.vercel.UIChunk;
import dev.langchain4j.data.document.Document;
import dev.langchain4j.data.segment.TextSegment;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Cites retrieved text. Of its metadata only the address, title and file name are published. */
final class Sources {
  private static final int MAX_EXCERPT = 1000;
  private static final int MAX_TITLE = 200;

  private Sources() {}

  static UIChunk of(TextSegment segment, int number) {
    Map<String, Object> metadata = segment.metadata().toMap();
    String id = "source-" + number;
    String url = text(metadata, Document.URL);
    String fileName = text(metadata, Document.FILE_NAME);
    String title = text(metadata, "title");
    title = title == null ? fileName : cut(title, MAX_TITLE);
    JsonNode excerpt =
        WireMetadata.wrap(WireMetadata.empty().put("text", cut(segment.text(), MAX_EXCERPT)));
    if (url != null && (url.startsWith("https://") || url.startsWith("http://"))) {
      return new UIChunk.SourceUrl(id, url, title, excerpt);
    }
    return new UIChunk.SourceDocument(
        id, "text/plain", title == null ? "Source " + number : title, fileName, excerpt);
  }

  private static @Nullable String text(Map<String, Object> metadata, String key) {
    return metadata.get(key) instanceof String text && !text.isBlank() ? text : null;
  }

  private static String cut(String text, int characters) {
    return text.codePointCount(0, text.length()) <= characters
        ? text
        : text.substring(0, text.offsetByCodePoints(0, characters));
  }
}
