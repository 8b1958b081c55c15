package dev.aitransport.vercel;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.annotation.JsonTypeIdResolver;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** One piece of a message: the AI SDK's {@code UIMessagePart}. */
@JsonTypeInfo(use = JsonTypeInfo.Id.CUSTOM, property = "type", visible = true)
@JsonTypeIdResolver(TypeNames.class)
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public sealed interface UIPart {
  /** Marks where one call of the model begins. */
  record StepStart() implements UIPart {}

  /** Text, whole or so far. */
  record Text(String text, @Nullable JsonNode providerMetadata) implements UIPart {
    public Text {
      RecordChecks.require(text, "text");
    }

    public Text(String text) {
      this(text, null);
    }
  }

  /** The model's reasoning, whole or so far. */
  record Reasoning(String text, @Nullable JsonNode providerMetadata) implements UIPart {
    public Reasoning {
      RecordChecks.require(text, "text");
    }

    public Reasoning(String text) {
      this(text, null);
    }
  }

  /** A file, by a link or a {@code data:} URL. */
  record File(
      String url, String mediaType, @Nullable String filename, @Nullable JsonNode providerMetadata)
      implements UIPart {
    public File {
      RecordChecks.require(url, "url");
      RecordChecks.require(mediaType, "mediaType");
    }

    public File(String url, String mediaType) {
      this(url, mediaType, null, null);
    }
  }

  /** A cited web page. */
  record SourceUrl(
      String sourceId, String url, @Nullable String title, @Nullable JsonNode providerMetadata)
      implements UIPart {
    public SourceUrl {
      RecordChecks.require(sourceId, "sourceId");
      RecordChecks.require(url, "url");
    }
  }

  /** A cited document. */
  record SourceDocument(
      String sourceId,
      String mediaType,
      String title,
      @Nullable String filename,
      @Nullable JsonNode providerMetadata)
      implements UIPart {
    public SourceDocument {
      RecordChecks.requireDocument(sourceId, mediaType, title);
    }
  }

  /**
   * The application's own value.
   *
   * @param name the part's type without {@code data-}
   */
  record Data(
      @JsonProperty(access = JsonProperty.Access.WRITE_ONLY) String name,
      @Nullable String id,
      JsonNode data)
      implements UIPart {
    public Data {
      RecordChecks.require(name, "name");
      data = RecordChecks.orNull(data);
    }

    @JsonCreator
    static Data fromJson(
        @JsonProperty("type") String type,
        @JsonProperty("id") @Nullable String id,
        @JsonProperty("data") JsonNode data) {
      return new Data(TypeNames.dataName(type), id, data);
    }
  }

  /** How far a tool call has come. */
  enum ToolState {
    /** The arguments are arriving, or were cut short. */
    INPUT_STREAMING,
    /** The call waits for its result. */
    INPUT_AVAILABLE,
    /** The call waits to be approved or denied. */
    APPROVAL_REQUESTED,
    /** The call was approved, and waits for its result. */
    APPROVAL_RESPONDED,
    /** The call has its result. */
    OUTPUT_AVAILABLE,
    /** The call failed. */
    OUTPUT_ERROR,
    /** The call was denied. */
    OUTPUT_DENIED;

    @JsonValue
    String wireName() {
      return TypeNames.of(this);
    }
  }

  /**
   * A request to approve a call, and its answer.
   *
   * @param approved null until it is answered
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  @JsonIgnoreProperties(ignoreUnknown = true)
  record Approval(String id, @Nullable Boolean approved, @Nullable String reason) {
    public Approval {
      RecordChecks.require(id, "id");
    }
  }

  /**
   * A tool call with whatever has come of it. Start from {@link #of} and use the {@code with}
   * methods, which keep the state and the other fields in step.
   *
   * @param input the arguments; null while they are incomplete or if there were none, and a text
   *     node if they are not JSON
   * @param approval set from the request until there is an output or an error
   * @param dynamic true if the front end does not know the tool's type
   * @param providerExecuted true if the model's provider runs the tool
   */
  record Tool(
      String toolCallId,
      String toolName,
      ToolState state,
      @Nullable JsonNode input,
      @Nullable JsonNode output,
      @Nullable String errorText,
      @Nullable Approval approval,
      @Nullable Boolean preliminary,
      @JsonProperty(access = JsonProperty.Access.WRITE_ONLY) boolean dynamic,
      @Nullable String title,
      @Nullable Boolean providerExecuted,
      @Nullable JsonNode callProviderMetadata,
      @Nullable JsonNode resultProviderMetadata)
      implements UIPart {
    public Tool {
      RecordChecks.requireCall(toolCallId, toolName);
      RecordChecks.require(state, "state");
    }

    /** Returns a call that waits for its result. */
    public static Tool of(String toolCallId, String toolName, @Nullable JsonNode input) {
      return new Tool(
          toolCallId,
          toolName,
          ToolState.INPUT_AVAILABLE,
          input,
          null,
          null,
          null,
          null,
          false,
          null,
          null,
          null,
          null);
    }

    /** Returns this call with its result. */
    public Tool withOutput(JsonNode value) {
      return withResult(value, null, null);
    }

    /** Returns this call as failed. */
    public Tool withError(String text) {
      return withFailure(text, null);
    }

    /** Returns this call as waiting for approval, approved or denied, as the approval says. */
    public Tool withApproval(Approval value) {
      ToolState next =
          value.approved() == null
              ? ToolState.APPROVAL_REQUESTED
              : value.approved() ? ToolState.APPROVAL_RESPONDED : ToolState.OUTPUT_DENIED;
      return moveTo(next, null, null, value, null, null);
    }

    /** Returns this call with the provider's metadata about it. */
    public Tool withCallProviderMetadata(@Nullable JsonNode value) {
      return new Tool(
          toolCallId,
          toolName,
          state,
          input,
          output,
          errorText,
          approval,
          preliminary,
          dynamic,
          title,
          providerExecuted,
          value,
          resultProviderMetadata);
    }

    /** A static tool's name is in its type, so only a dynamic one has this member. */
    @JsonProperty("toolName")
    @Nullable String dynamicName() {
      return dynamic ? toolName : null;
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static Tool fromJson(ObjectNode json) {
      return ToolPartJson.read(json);
    }

    Tool withInput(ToolState next, @Nullable JsonNode value) {
      return new Tool(
          toolCallId,
          toolName,
          next,
          value,
          null,
          null,
          null,
          null,
          dynamic,
          title,
          providerExecuted,
          callProviderMetadata,
          null);
    }

    Tool withResult(JsonNode value, @Nullable Boolean isPreliminary, @Nullable JsonNode metadata) {
      return moveTo(ToolState.OUTPUT_AVAILABLE, value, null, null, isPreliminary, metadata);
    }

    Tool withFailure(String text, @Nullable JsonNode metadata) {
      return moveTo(ToolState.OUTPUT_ERROR, null, text, null, null, metadata);
    }

    private Tool moveTo(
        ToolState next,
        @Nullable JsonNode result,
        @Nullable String failure,
        @Nullable Approval answer,
        @Nullable Boolean isPreliminary,
        @Nullable JsonNode metadata) {
      return new Tool(
          toolCallId,
          toolName,
          next,
          input,
          result,
          failure,
          answer,
          isPreliminary,
          dynamic,
          title,
          providerExecuted,
          callProviderMetadata,
          metadata);
    }
  }
}
