package dev.aitransport.tck;

import org.jspecify.annotations.Nullable;

/** Collects what messages hold, in terms that every codec shares. */
public interface Content {
  /** Adds a part of text. Null and the empty string add nothing. */
  void text(@Nullable String text);

  /** Adds a part of reasoning. Null and the empty string add nothing. */
  void reasoning(@Nullable String text);

  /** Adds a tool call. The arguments are JSON text, in any layout, or null while incomplete. */
  void toolCall(String id, String name, @Nullable String arguments);

  /** Adds the result of a tool call, as JSON text in any layout. */
  void toolResult(String id, @Nullable String result);

  /** Adds an item that is not streamed, by its URL. */
  void attachment(String url);
}
