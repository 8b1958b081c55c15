package dev.aitransport.springai;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.springai.internal.Contents;
import dev.aitransport.springai.internal.JsonText;
import dev.aitransport.springai.internal.MetadataKeys;
import dev.aitransport.springai.internal.SpringAiEvents;
import dev.aitransport.springai.internal.SpringAiMessages;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.tools.FrameworkCodec;
import org.springframework.ai.chat.messages.AbstractMessage;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.content.Media;
import org.springframework.ai.content.MediaContent;

/**
 * Spring AI's {@link ChatResponse}s and {@link Message}s on the Vercel wire.
 *
 * <p>The encoder takes the responses of a {@link SpringAiAgent}, or of a model's own stream. The
 * decoder gives one response for each event on the wire.
 */
public final class SpringAiCodec extends FrameworkCodec<ChatResponse, Message> {
  /** The name that this codec is found by. */
  public static final String NAME = "spring-ai";

  /**
   * The key in a response's metadata of the {@link UIChunk} that it stands for. It shows what
   * Spring AI has no field for, such as tool results, approval requests and sources. A response
   * that has this key is published as that chunk.
   */
  public static final String CHUNK = "aitransport.chunk";

  private SpringAiCodec() {
    super(SpringAiEvents.FOR_MODEL_STREAMS, new SpringAiMessages());
  }

  /** Returns the codec. It is stateless and thread-safe. */
  public static SpringAiCodec create() {
    return new SpringAiCodec();
  }

  /** Returns the message under Spring AI's own property names, with media as URLs. */
  @Override
  public JsonNode toJson(Message message) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put(AbstractMessage.MESSAGE_TYPE, message.getMessageType().name());
    json.put("text", message.getText());
    if (message instanceof AssistantMessage assistant && assistant.hasToolCalls()) {
      json.set("toolCalls", JsonText.MAPPER.valueToTree(assistant.getToolCalls()));
    }
    if (message instanceof ToolResponseMessage results) {
      json.set("responses", JsonText.MAPPER.valueToTree(results.getResponses()));
    }
    if (message instanceof MediaContent content) {
      for (Media media : content.getMedia()) {
        json.withArrayProperty("media")
            .addObject()
            .put("mimeType", media.getMimeType().toString())
            .put("name", media.getName())
            .put("url", Contents.urlOf(media));
      }
    }
    return json.set("metadata", MetadataKeys.toJson(message.getMetadata()));
  }
}
