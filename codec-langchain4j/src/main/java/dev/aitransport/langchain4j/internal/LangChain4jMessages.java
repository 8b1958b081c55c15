package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.audio.Audio;
import dev.langchain4j.data.image.Image;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.AudioContent;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Converts LangChain4j's messages. */
public final class LangChain4jMessages implements MessageMapper<ChatMessage> {
  public static final LangChain4jMessages MAPPER = new LangChain4jMessages();

  /** Where the Anthropic and Gemini modules keep the signature of a message's thinking. */
  private static final String SIGNATURE = "thinking_signature";

  private static final String NAME = "name";

  private LangChain4jMessages() {}

  @Override
  public Kind kindOf(ChatMessage message) {
    if (message instanceof UserMessage) {
      return Kind.USER;
    }
    if (message instanceof AiMessage) {
      return Kind.ROUND;
    }
    return message instanceof ToolExecutionResultMessage ? Kind.RESULTS : Kind.OTHER;
  }

  @Override
  public UIMessage readUser(ChatMessage message) {
    UserMessage user = (UserMessage) message;
    ObjectNode notes = WireMetadata.empty();
    if (user.name() != null) {
      notes.put(NAME, user.name());
    }
    WireMetadata.addAttributes(notes, user.attributes());
    List<UIPart> parts = user.contents().stream().map(Contents::toPart).toList();
    return new UIMessage("", UIMessage.Role.USER, parts, WireMetadata.wrap(notes));
  }

  @Override
  public UserMessage writeUser(UIMessage message) {
    JsonNode notes = WireMetadata.unwrap(message.metadata());
    Map<String, Object> attributes = WireMetadata.attributesOf(notes);
    return UserMessage.builder()
        .name(notes.path(NAME).textValue())
        .contents(Contents.of(message.parts()))
        .attributes(attributes)
        .build();
  }

  @Override
  public Round readRound(ChatMessage message) {
    AiMessage ai = (AiMessage) message;
    Map<String, Object> attributes = new LinkedHashMap<>(ai.attributes());
    String signature = attributes.remove(SIGNATURE) instanceof String text ? text : null;
    attributes.remove(AiMessage.GENERATED_IMAGES_KEY);
    attributes.remove(AiMessage.GENERATED_AUDIO_KEY);
    return new Round(
        Objects.requireNonNullElse(ai.text(), ""),
        Objects.requireNonNullElse(ai.thinking(), ""),
        signature,
        ai.toolExecutionRequests().stream().map(LangChain4jMessages::toCall).toList(),
        Stream.concat(
                ai.images().stream().map(image -> Contents.toFile(new ImageContent(image))),
                ai.audios().stream().map(audio -> Contents.toFile(new AudioContent(audio))))
            .toList(),
        attributes);
  }

  @Override
  public AiMessage writeRound(Round round) {
    Map<String, Object> attributes = new LinkedHashMap<>(round.attributes());
    // LangChain4j casts these, so they may not come from the wire as plain JSON.
    attributes.remove(SIGNATURE);
    attributes.remove(AiMessage.GENERATED_IMAGES_KEY);
    attributes.remove(AiMessage.GENERATED_AUDIO_KEY);
    if (round.signature() != null) {
      attributes.put(SIGNATURE, round.signature());
    }
    if (!round.files().isEmpty()) {
      addGenerated(Contents.of(round.files()), attributes);
    }
    return AiMessage.builder()
        .text(round.text().isEmpty() ? null : round.text())
        .thinking(round.reasoning().isEmpty() ? null : round.reasoning())
        .toolExecutionRequests(round.calls().stream().map(LangChain4jMessages::toRequest).toList())
        .attributes(attributes)
        .build();
  }

  private static void addGenerated(List<Content> contents, Map<String, Object> attributes) {
    List<Image> images = new ArrayList<>();
    List<Audio> audios = new ArrayList<>();
    for (Content content : contents) {
      if (content instanceof ImageContent image) {
        images.add(image.image());
      } else if (content instanceof AudioContent audio) {
        audios.add(audio.audio());
      }
    }
    if (!images.isEmpty()) {
      attributes.put(AiMessage.GENERATED_IMAGES_KEY, List.copyOf(images));
    }
    if (!audios.isEmpty()) {
      attributes.put(AiMessage.GENERATED_AUDIO_KEY, List.copyOf(audios));
    }
  }

  @Override
  public List<ToolResult> readResults(ChatMessage message) {
    return List.of(toResult((ToolExecutionResultMessage) message));
  }

  @Override
  public List<ChatMessage> writeResults(List<ToolResult> results) {
    return results.stream().<ChatMessage>map(LangChain4jMessages::toMessage).toList();
  }

  /** The clients send an empty id, and leave out only a null one. */
  static ChatMessage withoutEmptyIds(ChatMessage message) {
    if (message instanceof AiMessage ai && ai.hasToolExecutionRequests()) {
      return ai.toBuilder()
          .toolExecutionRequests(
              ai.toolExecutionRequests().stream()
                  .map(call -> "".equals(call.id()) ? call.toBuilder().id(null).build() : call)
                  .toList())
          .build();
    }
    return message instanceof ToolExecutionResultMessage result && "".equals(result.id())
        ? result.toBuilder().id(null).build()
        : message;
  }

  static ToolCall toCall(ToolExecutionRequest request) {
    return ToolCall.of(request.id(), request.name(), request.arguments());
  }

  static ToolExecutionRequest toRequest(ToolCall call) {
    return ToolExecutionRequest.builder()
        .id(call.id())
        .name(call.name())
        .arguments(call.arguments())
        .build();
  }

  static ToolResult toResult(ToolExecutionResultMessage message) {
    ToolCall call = ToolCall.of(message.id(), message.toolName(), null);
    ToolResult result =
        Objects.equals(message.isError(), true)
            ? ToolResult.failure(call, Contents.textOf(message.contents()))
            : ToolResult.of(call, toOutput(message.contents()));
    return result.withAttributes(message.attributes());
  }

  static JsonNode toOutput(List<Content> contents) {
    return ToolResult.outputOf(contents.stream().map(Contents::toPart).toList());
  }

  static ToolExecutionResultMessage toMessage(ToolResult result) {
    return ToolExecutionResultMessage.builder()
        .id(result.id())
        .toolName(result.name())
        .contents(Contents.of(result.parts()))
        .isError(result.failed() ? true : null)
        .attributes(result.attributes())
        .build();
  }
}
