package dev.aitransport.langchain4j;

import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.image.Image;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.AudioContent;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.PdfFileContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.data.message.VideoContent;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** Generates the messages that LangChain4j lets an application build. */
final class Generated {
  private static final String BASE64 = "aGVsbG8=";
  private static final URI LINK = URI.create("https://example.com/a%20b?c=d");

  private Generated() {}

  static Arbitrary<String> texts() {
    return Arbitraries.of("a", " ", "\n", "é", "🚀", "\"", "\\", "<b>", "null")
        .list()
        .ofMinSize(1)
        .ofMaxSize(5)
        .map(pieces -> String.join("", pieces));
  }

  private static Arbitrary<Map<String, Object>> attributes() {
    Arbitrary<Object> values =
        Arbitraries.of("text", 7, 1.5, true, List.of("x", "y"), Map.of("nested", List.of(1)));
    return Arbitraries.maps(Arbitraries.of("one", "two", "cache_control"), values).ofMaxSize(2);
  }

  private static Arbitrary<Content> media() {
    return Arbitraries.of(
        ImageContent.from(LINK),
        ImageContent.from(LINK, ImageContent.DetailLevel.HIGH),
        ImageContent.from(BASE64, "image/png"),
        AudioContent.from(LINK),
        AudioContent.from(BASE64, "audio/wav"),
        VideoContent.from(LINK),
        VideoContent.from(BASE64, "video/mp4"),
        PdfFileContent.from(LINK),
        PdfFileContent.from(BASE64, "application/pdf"));
  }

  private static Arbitrary<List<Content>> contents() {
    return Arbitraries.oneOf(texts().<Content>map(TextContent::from), media())
        .list()
        .ofMinSize(1)
        .ofMaxSize(3);
  }

  static Arbitrary<UserMessage> users() {
    return Combinators.combine(Arbitraries.of("ann").injectNull(0.5), contents(), attributes())
        .as(
            (name, contents, attributes) ->
                UserMessage.builder().name(name).contents(contents).attributes(attributes).build());
  }

  /** An assistant message, then a result for each of its calls. */
  static Arbitrary<List<ChatMessage>> rounds() {
    Arbitrary<String> arguments =
        Arbitraries.of("{}", "{\"a\":1}", "{ \"a\": [1.50, \"\\u00e9\"] }", "{\"b\":{\"c\":null}}");
    Arbitrary<Map<String, Object>> extras =
        Arbitraries.of(
            Map.of(),
            Map.of("thinking_signature", "S"),
            Map.of(
                AiMessage.GENERATED_IMAGES_KEY,
                List.of(Image.builder().url(LINK).revisedPrompt("a cat").build())));
    return Combinators.combine(
            texts().injectNull(0.3),
            texts().injectNull(0.5),
            arguments.list().ofMaxSize(3),
            attributes(),
            extras,
            results().list().ofSize(3))
        .filter((text, thinking, calls, own, more, results) -> text != null || !calls.isEmpty())
        .as(
            (text, thinking, calls, own, more, results) -> {
              Map<String, Object> attributes = new HashMap<>(own);
              attributes.putAll(more);
              AiMessage.Builder ai =
                  AiMessage.builder().text(text).thinking(thinking).attributes(attributes);
              return round(ai, calls, results);
            });
  }

  private static Arbitrary<ToolExecutionResultMessage> results() {
    Arbitrary<String> json = Arbitraries.of("42", "{\"a\":[1,true]}", "\"quoted\"", "{", "");
    return Arbitraries.oneOf(
            json.map(text -> ToolExecutionResultMessage.builder().text(text)),
            texts().map(text -> ToolExecutionResultMessage.builder().text(text).isError(true)),
            contents()
                .filter(contents -> !contents.toString().contains("null"))
                .map(contents -> ToolExecutionResultMessage.builder().contents(contents)),
            media().map(file -> ToolExecutionResultMessage.builder().contents(file)))
        .map(ToolExecutionResultMessage.Builder::build);
  }

  private static List<ChatMessage> round(
      AiMessage.Builder ai, List<String> arguments, List<ToolExecutionResultMessage> results) {
    List<ToolExecutionRequest> calls = new ArrayList<>();
    List<ChatMessage> messages = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      String id = "call" + i;
      calls.add(
          ToolExecutionRequest.builder().id(id).name("f").arguments(arguments.get(i)).build());
      messages.add(results.get(i).toBuilder().id(id).toolName("f").build());
    }
    messages.add(0, ai.toolExecutionRequests(calls).build());
    return messages;
  }
}
