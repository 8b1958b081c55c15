package dev.aitransport.kit;

import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One answer of the model: what a framework calls an assistant message.
 *
 * @param text empty if there is none
 * @param reasoning empty if there is none
 * @param signature the provider's signature of the reasoning
 * @param calls the tools that it calls
 * @param files what it generated besides text
 * @param attributes the framework's own map. Keys that start with {@code aitransport.} are this
 *     library's, and an adapter must keep them; their values are strings, numbers, lists and maps
 */
public record Round(
    String text,
    String reasoning,
    @Nullable String signature,
    List<ToolCall> calls,
    List<UIPart.File> files,
    Map<String, Object> attributes) {
  /** A round without content. */
  public static final Round EMPTY = new Round("", "", null, List.of(), List.of(), Map.of());
}
