package dev.aitransport.scripted;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Spells one response as one protocol's server-sent events. */
interface Dialect {
  record Event(@Nullable String name, String data) {}

  record ToolDelta(
      @Nullable Integer index,
      @Nullable String id,
      @Nullable String name,
      @Nullable String arguments) {}

  List<Event> begin(int inputTokens);

  List<Event> text(String delta);

  List<Event> reasoning(String delta);

  List<Event> signature(String signature);

  List<Event> toolDelta(ToolDelta delta);

  List<Event> finish(Script.Finish reason, int inputTokens, int outputTokens);

  Event error(String message);
}
