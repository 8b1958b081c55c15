package dev.aitransport.vercel;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a client sends. In JSON, {@code kind} tells the records apart. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = UIInput.UserMessage.class, name = "user-message"),
  @JsonSubTypes.Type(value = UIInput.Regenerate.class, name = "regenerate"),
  @JsonSubTypes.Type(value = UIInput.ToolResult.class, name = "tool-result"),
  @JsonSubTypes.Type(value = UIInput.ToolResultError.class, name = "tool-result-error"),
  @JsonSubTypes.Type(value = UIInput.ToolApprovalResponse.class, name = "tool-approval-response")
})
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public sealed interface UIInput {
  /**
   * A user's message. Only its text, file and data parts are sent, and its role always reads as
   * {@code user}. A decoder gives one of these for each part.
   */
  record UserMessage(UIMessage message) implements UIInput {
    public UserMessage {
      RecordChecks.require(message, "message");
    }
  }

  /** Asks for another answer. */
  record Regenerate() implements UIInput {}

  /** The result of a tool that ran on the client. */
  record ToolResult(String toolCallId, JsonNode output, @Nullable ForkSeed forkSeed)
      implements UIInput {
    public ToolResult {
      RecordChecks.require(toolCallId, "toolCallId");
      output = RecordChecks.orNull(output);
    }

    public ToolResult(String toolCallId, JsonNode output) {
      this(toolCallId, output, null);
    }
  }

  /** The failure of a tool that ran on the client. */
  record ToolResultError(String toolCallId, String message, @Nullable ForkSeed forkSeed)
      implements UIInput {
    public ToolResultError {
      RecordChecks.require(toolCallId, "toolCallId");
      RecordChecks.require(message, "message");
    }

    public ToolResultError(String toolCallId, String message) {
      this(toolCallId, message, null);
    }
  }

  /** Grants or denies a call whose approval the agent requested. */
  record ToolApprovalResponse(String toolCallId, boolean approved, @Nullable String reason)
      implements UIInput {
    public ToolApprovalResponse {
      RecordChecks.require(toolCallId, "toolCallId");
    }
  }

  /**
   * The messages of a run that an answer continues in a copy. JavaScript readers show them as they
   * are given; this codec uses their ids alone.
   */
  record ForkSeed(List<Copy> messages) {
    public ForkSeed {
      messages = List.copyOf(messages);
    }

    /** A message, and the codec message id of its copy. */
    public record Copy(String codecMessageId, UIMessage message) {}
  }
}
