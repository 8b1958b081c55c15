package dev.aitransport.langchain4j;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.langchain4j.internal.JsonTrees;
import dev.aitransport.langchain4j.internal.LangChain4jEvents;
import dev.aitransport.langchain4j.internal.LangChain4jMessages;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.tools.FrameworkCodec;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ChatMessageSerializer;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.RawStreamingEvent;

/**
 * The codec {@code langchain4j}: LangChain4j's streaming events and {@link ChatMessage}s, on the
 * wire that Ably's JavaScript SDK reads and writes.
 *
 * <p>What LangChain4j has no event for is a {@link RawStreamingEvent}. Its raw event is a {@link
 * ToolExecutionResultMessage} for a tool's result, and otherwise a {@link UIChunk}.
 */
public final class LangChain4jCodec extends FrameworkCodec<ChatModelStreamingEvent, ChatMessage> {
  /** The name that this codec is found by. */
  public static final String NAME = "langchain4j";

  private static final LangChain4jCodec INSTANCE = new LangChain4jCodec();

  private LangChain4jCodec() {
    super(LangChain4jEvents.MAPPER, LangChain4jMessages.MAPPER);
  }

  /** Returns the codec. */
  public static LangChain4jCodec create() {
    return INSTANCE;
  }

  /** Returns the message as LangChain4j's own {@link ChatMessageSerializer} writes it. */
  @Override
  public JsonNode toJson(ChatMessage message) {
    return JsonTrees.parse(ChatMessageSerializer.messageToJson(message));
  }
}
