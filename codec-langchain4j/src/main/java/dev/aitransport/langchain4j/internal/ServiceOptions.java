package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolLoop;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.util.List;

/**
 * What the replies of an agent that asks an AiService have in common.
 *
 * @param asksUsers whether it has approvals or client tools
 * @param keepsMemoryId whether a turn's memory takes the id that its reply was given
 */
public record ServiceOptions(
    LangChain4jAgent.TurnService service,
    ToolLoop<ChatModelStreamingEvent, ChatMessage> loop,
    List<ToolSpecification> clientTools,
    boolean asksUsers,
    boolean keepsMemoryId) {}
