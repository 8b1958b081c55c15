package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.vercel.UIChunk;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.metadata.ChatResponseMetadata;
import org.springframework.ai.document.Document;

/** Finds what an answer draws on, and reports each source once. Their text is not published. */
final class Sources {
  /** Where Spring AI's two retrieval advisors leave their documents. */
  private static final List<String> DOCUMENT_KEYS =
      List.of("qa_retrieved_documents", "rag_document_context");

  /** Where its Anthropic module leaves search results and citations. */
  private static final List<String> CITATION_KEYS = List.of("web-search-results", "citations");

  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  List<UIChunk> retrievedIn(Map<String, Object> advisorContext) {
    List<UIChunk> fresh = new ArrayList<>();
    for (String key : DOCUMENT_KEYS) {
      for (Object item : listOf(advisorContext.get(key))) {
        if (item instanceof Document document && reported.add(document.getId())) {
          fresh.add(sourceOf(document));
        }
      }
    }
    return fresh;
  }

  List<UIChunk> citedIn(ChatResponseMetadata metadata) {
    List<UIChunk> fresh = new ArrayList<>();
    for (String key : CITATION_KEYS) {
      for (Object item : listOf(metadata.get(key))) {
        JsonNode cited = MetadataKeys.toJson(Map.of(key, item)).path(key);
        String url = cited.isTextual() ? cited.asText() : cited.path("url").asText("");
        String title = cited.path("title").asText(cited.path("documentTitle").asText(""));
        String id = url.isEmpty() ? "document-" + cited.path("documentIndex").asInt() : url;
        if (reported.add(id)) {
          fresh.add(source(id, url, title));
        }
      }
    }
    return fresh;
  }

  private static UIChunk sourceOf(Document document) {
    Map<String, Object> metadata = document.getMetadata();
    return source(
        document.getId(),
        firstOf(metadata, "url", "source"),
        firstOf(metadata, "title", "file_name"));
  }

  private static UIChunk source(String id, String url, String title) {
    return url.startsWith("https://") || url.startsWith("http://")
        ? new UIChunk.SourceUrl(id, url, title.isEmpty() ? null : title, null)
        : new UIChunk.SourceDocument(id, "text/plain", title.isEmpty() ? id : title, null, null);
  }

  private static String firstOf(Map<String, Object> metadata, String key, String otherKey) {
    String value = MetadataKeys.text(metadata, key);
    return value.isEmpty() ? MetadataKeys.text(metadata, otherKey) : value;
  }

  private static List<?> listOf(@Nullable Object value) {
    return value instanceof List<?> list ? list : List.of();
  }
}
