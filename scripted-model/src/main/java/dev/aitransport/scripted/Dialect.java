package dev.aitransport.scripted;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Spells one response as one protocol's events. */
interface Dialect {
  record Event(@Nullable String name, String data) {}

  record ToolDelta(
      @Nullable Integer index,
      @Nullable String id,
      @Nullable String name,
      @Nullable String arguments) {}

  record Usage(int inputTokens, int outputTokens) {
    int totalTokens() {
      return inputTokens + outputTokens;
    }
  }

  default String contentType() {
    return "text/event-stream";
  }

  default String frame(Event event) {
    String name = event.name() == null ? "" : "event: " + event.name() + "\n";
    return name + "data: " + event.data() + "\n\n";
  }

  List<Event> begin(int inputTokens);

  List<Event> text(String delta);

  List<Event> reasoning(String delta);

  List<Event> signature(String signature);

  List<Event> toolDelta(ToolDelta delta);

  /** No more arguments follow, which matters where a call is sent in one piece. */
  default List<Event> endToolCall() {
    return List.of();
  }

  String wordFor(Script.Finish reason);

  List<Event> finish(String word, Usage usage);

  /** Ends the response with a refusal. */
  default List<Event> refusal(String text, Usage usage) {
    return finish(wordFor(Script.Finish.CONTENT_FILTER), usage);
  }

  /** Ends the response because of its prompt. */
  default List<Event> blockPrompt(Usage usage) {
    return finish(wordFor(Script.Finish.CONTENT_FILTER), usage);
  }

  List<Event> error(String message);
}
