package dev.aitransport.vercel;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A message of a conversation: the AI SDK's {@code UIMessage}.
 *
 * @param id the id that its writer chose, which need not be its codec message id
 * @param role who wrote it
 * @param parts its content, in order
 * @param metadata the application's own value
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record UIMessage(String id, Role role, List<UIPart> parts, @Nullable JsonNode metadata) {
  /** Who wrote a message. Nothing read from a channel is ever {@link #SYSTEM}. */
  public enum Role {
    SYSTEM,
    USER,
    ASSISTANT;

    @JsonValue
    String wireName() {
      return TypeNames.of(this);
    }
  }

  public UIMessage {
    RecordChecks.require(id, "id");
    RecordChecks.require(role, "role");
    RecordChecks.require(parts, "parts");
    parts = parts instanceof LazyParts ? parts : List.copyOf(parts);
  }

  /** Creates a message without metadata. */
  public UIMessage(String id, Role role, List<UIPart> parts) {
    this(id, role, parts, null);
  }

  /** Returns a user's message with a new id that holds only this text. */
  public static UIMessage user(String text) {
    return new UIMessage(UUID.randomUUID().toString(), Role.USER, List.of(new UIPart.Text(text)));
  }

  /** Returns the text parts, joined. */
  public String text() {
    StringBuilder text = new StringBuilder();
    for (UIPart part : parts) {
      if (part instanceof UIPart.Text piece) {
        text.append(piece.text());
      }
    }
    return text.toString();
  }

  /** Returns the tool parts, in order. */
  public List<UIPart.Tool> toolCalls() {
    return parts.stream()
        .filter(UIPart.Tool.class::isInstance)
        .map(UIPart.Tool.class::cast)
        .toList();
  }

  /** Returns this message with other content. */
  public UIMessage withParts(List<UIPart> value) {
    return new UIMessage(id, role, value, metadata);
  }
}
