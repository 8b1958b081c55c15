package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.TransportException;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.ai.chat.messages.AbstractMessage;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.content.Media;
import org.springframework.ai.content.MediaContent;

/** Converts Spring AI's messages to and from the terms that all frameworks share. */
public final class SpringAiMessages implements MessageMapper<Message> {
  /** The ids of the failed calls among a message's results. Spring AI has no flag for that. */
  private static final String FAILED = "aitransport.failed";

  /** The ids of those whose string the tool gave as JSON, and which the model gets in quotes. */
  private static final String QUOTED = "aitransport.quoted";

  /** The attributes of those results that have any, by their ids. */
  private static final String ATTRIBUTES = "aitransport.attributes";

  @Override
  public Kind kindOf(Message message) {
    if (message instanceof UserMessage) {
      return Kind.USER;
    }
    if (message instanceof AssistantMessage) {
      return Kind.ROUND;
    }
    return message instanceof ToolResponseMessage ? Kind.RESULTS : Kind.OTHER;
  }

  @Override
  public UIMessage readUser(Message message) {
    List<UIPart> parts = new ArrayList<>();
    List<UIPart.File> files = filesOf((UserMessage) message);
    if (!textOf(message).isEmpty() || files.isEmpty()) {
      parts.add(new UIPart.Text(textOf(message)));
    }
    for (UIPart.File file : files) {
      if (!Contents.isSafe(file.url())) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            "The media '" + file.filename() + "' must hold bytes or an http(s) URL");
      }
      parts.add(file);
    }
    Map<String, Object> metadata = new TreeMap<>(message.getMetadata());
    metadata.remove(AbstractMessage.MESSAGE_TYPE);
    ObjectNode notes = WireMetadata.addAttributes(WireMetadata.empty(), metadata);
    return new UIMessage("", UIMessage.Role.USER, parts, WireMetadata.wrap(notes));
  }

  @Override
  public Message writeUser(UIMessage message) {
    List<String> texts = new ArrayList<>();
    List<UIPart.File> files = new ArrayList<>();
    for (UIPart part : message.parts()) {
      if (part instanceof UIPart.Text text) {
        texts.add(text.text());
      } else if (part instanceof UIPart.File file) {
        files.add(file);
      }
    }
    Map<String, Object> metadata =
        WireMetadata.attributesOf(WireMetadata.unwrap(message.metadata()));
    return UserMessage.builder()
        .text(String.join("\n", texts))
        .media(Contents.toMedia(files))
        .metadata(metadata)
        .build();
  }

  @Override
  public Round readRound(Message message) {
    AssistantMessage assistant = (AssistantMessage) message;
    Map<String, Object> attributes = new HashMap<>(assistant.getMetadata());
    String reasoning = MetadataKeys.text(attributes, MetadataKeys.REASONING);
    String signature = MetadataKeys.text(attributes, MetadataKeys.SIGNATURE);
    Stream.of(AbstractMessage.MESSAGE_TYPE, MetadataKeys.REASONING, MetadataKeys.SIGNATURE)
        .forEach(attributes::remove);
    return new Round(
        textOf(assistant),
        reasoning,
        signature.isEmpty() ? null : signature,
        assistant.getToolCalls().stream().map(SpringAiMessages::callOf).toList(),
        filesOf(assistant),
        attributes);
  }

  @Override
  public AssistantMessage writeRound(Round round) {
    Map<String, Object> metadata = new HashMap<>(round.attributes());
    if (!round.reasoning().isEmpty()) {
      metadata.put(MetadataKeys.REASONING, round.reasoning());
    }
    if (round.signature() != null) {
      metadata.put(MetadataKeys.SIGNATURE, round.signature());
    }
    return assistant(
        round.text(),
        metadata,
        round.calls().stream().map(SpringAiMessages::toSpring).toList(),
        Contents.toMedia(round.files()));
  }

  @Override
  public List<ToolResult> readResults(Message message) {
    List<ToolResult> results = new ArrayList<>();
    for (ToolResponseMessage.ToolResponse response :
        ((ToolResponseMessage) message).getResponses()) {
      ToolCall call = ToolCall.of(response.id(), response.name(), null);
      String data = Objects.requireNonNullElse(response.responseData(), "");
      results.add(resultOf(call, data, message).withAttributes(attributesOf(call, message)));
    }
    return results;
  }

  private static ToolResult resultOf(ToolCall call, String data, Message message) {
    if (lists(message, FAILED, call)) {
      return ToolResult.failure(call, data);
    }
    return lists(message, QUOTED, call)
        ? new ToolResult(call.id(), call.name(), TextNode.valueOf(data), false, true)
        : ToolResult.of(call, ToolResult.outputOf(data));
  }

  private static Map<String, Object> attributesOf(ToolCall call, Message message) {
    Map<String, Object> attributes = new HashMap<>();
    if (message.getMetadata().get(ATTRIBUTES) instanceof Map<?, ?> byId
        && byId.get(call.id()) instanceof Map<?, ?> own) {
      own.forEach((key, value) -> attributes.put(key.toString(), value));
    }
    return attributes;
  }

  private static boolean lists(Message message, String key, ToolCall call) {
    return message.getMetadata().get(key) instanceof List<?> ids && ids.contains(call.id());
  }

  @Override
  public List<Message> writeResults(List<ToolResult> results) {
    Map<String, Object> metadata = new HashMap<>();
    metadata.put(FAILED, results.stream().filter(ToolResult::failed).map(ToolResult::id).toList());
    metadata.put(QUOTED, results.stream().filter(ToolResult::quoted).map(ToolResult::id).toList());
    Map<String, Object> attributes = new HashMap<>();
    results.forEach(result -> attributes.put(result.id(), result.attributes()));
    attributes.values().removeIf(Map.of()::equals);
    metadata.put(ATTRIBUTES, attributes);
    metadata.values().removeIf(value -> value.equals(List.of()) || value.equals(Map.of()));
    return List.of(
        ToolResponseMessage.builder()
            .responses(
                results.stream()
                    .map(r -> new ToolResponseMessage.ToolResponse(r.id(), r.name(), r.text()))
                    .toList())
            .metadata(metadata)
            .build());
  }

  public static AssistantMessage assistant(
      String text,
      Map<String, Object> metadata,
      List<AssistantMessage.ToolCall> calls,
      List<Media> media) {
    return AssistantMessage.builder()
        .content(text)
        .properties(metadata)
        .toolCalls(calls)
        .media(media)
        .build();
  }

  static ToolCall callOf(AssistantMessage.ToolCall call) {
    return ToolCall.of(call.id(), call.name(), call.arguments());
  }

  static AssistantMessage.ToolCall toSpring(ToolCall call) {
    return new AssistantMessage.ToolCall(call.id(), "function", call.name(), call.arguments());
  }

  public static String textOf(Message message) {
    return Objects.requireNonNullElse(message.getText(), "");
  }

  static List<UIPart.File> filesOf(MediaContent content) {
    return content.getMedia().stream().map(Contents::toFile).toList();
  }
}
