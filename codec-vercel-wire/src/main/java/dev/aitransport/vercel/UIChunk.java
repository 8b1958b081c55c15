package dev.aitransport.vercel;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.annotation.JsonTypeIdResolver;
import org.jspecify.annotations.Nullable;

/**
 * One event of a reply: the AI SDK's {@code UIMessageChunk}. Provider metadata is an object of
 * objects, keyed by provider.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.CUSTOM, property = "type", visible = true)
@JsonTypeIdResolver(TypeNames.class)
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public sealed interface UIChunk {
  /** Begins a reply. Without a message id, the message takes its codec message id. */
  record Start(@Nullable String messageId, @Nullable JsonNode messageMetadata) implements UIChunk {
    public Start() {
      this(null, null);
    }
  }

  /** Begins one call of the model. */
  record StartStep() implements UIChunk {}

  /** Ends one call of the model. */
  record FinishStep() implements UIChunk {}

  /** Ends a reply. Metadata, if given, replaces the message's. */
  record Finish(@Nullable FinishReason finishReason, @Nullable JsonNode messageMetadata)
      implements UIChunk {
    public Finish(FinishReason finishReason) {
      this(finishReason, null);
    }
  }

  /** Why the model stopped. {@link #TOOL_CALLS} suspends the run, and {@link #ERROR} fails it. */
  enum FinishReason {
    STOP,
    LENGTH,
    CONTENT_FILTER,
    TOOL_CALLS,
    ERROR,
    OTHER;

    @JsonValue
    String wireName() {
      return TypeNames.of(this);
    }
  }

  /** Replaces the message's metadata. */
  record MessageMetadata(JsonNode messageMetadata) implements UIChunk {
    public MessageMetadata {
      messageMetadata = RecordChecks.orNull(messageMetadata);
    }
  }

  /** Reports that the reply failed: the {@code error} chunk. Every reader gets the text. */
  record Failure(String errorText) implements UIChunk {
    public Failure {
      RecordChecks.require(errorText, "errorText");
    }
  }

  /** Reports that the reply was stopped. */
  record Abort(@Nullable String reason) implements UIChunk {}

  /** Opens a text part. */
  record TextStart(String id, @Nullable JsonNode providerMetadata) implements UIChunk {
    public TextStart {
      RecordChecks.require(id, "id");
    }

    public TextStart(String id) {
      this(id, null);
    }
  }

  /** Adds to an open text part. Readers get a delta's metadata with the end of the part. */
  record TextDelta(String id, String delta, @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public TextDelta {
      RecordChecks.require(id, "id");
      RecordChecks.require(delta, "delta");
    }

    public TextDelta(String id, String delta) {
      this(id, delta, null);
    }
  }

  /** Closes a text part. Metadata, if given, replaces the part's. */
  record TextEnd(String id, @Nullable JsonNode providerMetadata) implements UIChunk {
    public TextEnd {
      RecordChecks.require(id, "id");
    }

    public TextEnd(String id) {
      this(id, null);
    }
  }

  /** Opens a reasoning part. */
  record ReasoningStart(String id, @Nullable JsonNode providerMetadata) implements UIChunk {
    public ReasoningStart {
      RecordChecks.require(id, "id");
    }

    public ReasoningStart(String id) {
      this(id, null);
    }
  }

  /** Adds to an open reasoning part. Readers get a delta's metadata with the end of the part. */
  record ReasoningDelta(String id, String delta, @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public ReasoningDelta {
      RecordChecks.require(id, "id");
      RecordChecks.require(delta, "delta");
    }

    public ReasoningDelta(String id, String delta) {
      this(id, delta, null);
    }
  }

  /** Closes a reasoning part. Metadata, such as a signature, replaces the part's. */
  record ReasoningEnd(String id, @Nullable JsonNode providerMetadata) implements UIChunk {
    public ReasoningEnd {
      RecordChecks.require(id, "id");
    }

    public ReasoningEnd(String id) {
      this(id, null);
    }
  }

  /** Opens a tool call whose arguments will be streamed. */
  record ToolInputStart(
      String toolCallId,
      String toolName,
      @Nullable Boolean dynamic,
      @Nullable String title,
      @Nullable Boolean providerExecuted,
      @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public ToolInputStart {
      RecordChecks.requireCall(toolCallId, toolName);
    }

    public ToolInputStart(String toolCallId, String toolName) {
      this(toolCallId, toolName, null, null, null, null);
    }
  }

  /** Adds to the JSON text of a call's arguments. */
  record ToolInputDelta(String toolCallId, String inputTextDelta) implements UIChunk {
    public ToolInputDelta {
      RecordChecks.require(toolCallId, "toolCallId");
      RecordChecks.require(inputTextDelta, "inputTextDelta");
    }
  }

  /**
   * Gives a call's whole arguments, with or without a stream before it. The input is a text node if
   * the model wrote invalid JSON, and null if it wrote nothing.
   */
  record ToolInputAvailable(
      String toolCallId,
      String toolName,
      @Nullable JsonNode input,
      @Nullable Boolean dynamic,
      @Nullable String title,
      @Nullable Boolean providerExecuted,
      @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public ToolInputAvailable {
      RecordChecks.requireCall(toolCallId, toolName);
    }

    public ToolInputAvailable(String toolCallId, String toolName, JsonNode input) {
      this(toolCallId, toolName, input, null, null, null, null);
    }
  }

  /** Ends a call whose arguments cannot be used. */
  record ToolInputError(
      String toolCallId,
      String toolName,
      @Nullable JsonNode input,
      String errorText,
      @Nullable Boolean dynamic,
      @Nullable String title,
      @Nullable Boolean providerExecuted,
      @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public ToolInputError {
      RecordChecks.requireCall(toolCallId, toolName);
      RecordChecks.require(errorText, "errorText");
    }

    public ToolInputError(
        String toolCallId, String toolName, @Nullable JsonNode input, String errorText) {
      this(toolCallId, toolName, input, errorText, null, null, null, null);
    }
  }

  /** Asks a client to approve a call of the same message. */
  record ToolApprovalRequest(String toolCallId, String approvalId) implements UIChunk {
    public ToolApprovalRequest {
      RecordChecks.require(toolCallId, "toolCallId");
      RecordChecks.require(approvalId, "approvalId");
    }
  }

  /** Gives the result of a call in any message of the run. A preliminary one will be replaced. */
  record ToolOutputAvailable(
      String toolCallId,
      JsonNode output,
      @Nullable Boolean preliminary,
      @Nullable Boolean dynamic,
      @Nullable Boolean providerExecuted,
      @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public ToolOutputAvailable {
      RecordChecks.require(toolCallId, "toolCallId");
      output = RecordChecks.orNull(output);
    }

    public ToolOutputAvailable(String toolCallId, JsonNode output) {
      this(toolCallId, output, null, null, null, null);
    }
  }

  /** Reports that a call in any message of the run failed. */
  record ToolOutputError(
      String toolCallId,
      String errorText,
      @Nullable Boolean dynamic,
      @Nullable Boolean providerExecuted,
      @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public ToolOutputError {
      RecordChecks.require(toolCallId, "toolCallId");
      RecordChecks.require(errorText, "errorText");
    }

    public ToolOutputError(String toolCallId, String errorText) {
      this(toolCallId, errorText, null, null, null);
    }
  }

  /** Reports that a call of the same message was denied. */
  record ToolOutputDenied(String toolCallId) implements UIChunk {
    public ToolOutputDenied {
      RecordChecks.require(toolCallId, "toolCallId");
    }
  }

  /** Adds a file, by a link or a {@code data:} URL. */
  record File(String url, String mediaType, @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public File {
      RecordChecks.require(url, "url");
      RecordChecks.require(mediaType, "mediaType");
    }

    public File(String url, String mediaType) {
      this(url, mediaType, null);
    }
  }

  /** Cites a web page. */
  record SourceUrl(
      String sourceId, String url, @Nullable String title, @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public SourceUrl {
      RecordChecks.require(sourceId, "sourceId");
      RecordChecks.require(url, "url");
    }
  }

  /** Cites a document. */
  record SourceDocument(
      String sourceId,
      String mediaType,
      String title,
      @Nullable String filename,
      @Nullable JsonNode providerMetadata)
      implements UIChunk {
    public SourceDocument {
      RecordChecks.requireDocument(sourceId, mediaType, title);
    }
  }

  /**
   * Adds the application's own value, or replaces the one with the same name and id.
   *
   * @param name the chunk's type without {@code data-}
   * @param isTransient true if it only reaches those who follow the run live, and adds no part
   */
  record Data(
      @JsonProperty(access = JsonProperty.Access.WRITE_ONLY) String name,
      @Nullable String id,
      JsonNode data,
      @JsonProperty("transient") @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean isTransient)
      implements UIChunk {
    public Data {
      RecordChecks.require(name, "name");
      data = RecordChecks.orNull(data);
    }

    public Data(String name, @Nullable String id, JsonNode data) {
      this(name, id, data, false);
    }

    @JsonCreator
    static Data fromJson(
        @JsonProperty("type") String type,
        @JsonProperty("id") @Nullable String id,
        @JsonProperty("data") JsonNode data,
        @JsonProperty("transient") boolean isTransient) {
      return new Data(TypeNames.dataName(type), id, data, isTransient);
    }
  }
}
