package dev.aitransport.cli.internal.agent;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.langchain4j.LangChain4jCodec;
import dev.aitransport.session.Responder;
import dev.langchain4j.agent.tool.P;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.model.chat.request.json.JsonObjectSchema;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import java.util.Objects;

final class LangChain4jFramework implements AgentFramework<ChatModelStreamingEvent, ChatMessage> {
  @Override
  public String title() {
    return "LangChain4j";
  }

  @Override
  public LangChain4jCodec codec() {
    return LangChain4jCodec.create();
  }

  @Override
  public Responder<ChatModelStreamingEvent, ChatMessage> responder(
      ModelEndpoint model, boolean withTools) {
    LangChain4jAgent.Builder builder =
        LangChain4jAgent.builder(
            OpenAiStreamingChatModel.builder()
                .baseUrl(model.url())
                .apiKey(model.key())
                .modelName(model.name())
                .returnThinking(true)
                .build());
    if (withTools) {
      ToolSpecification location =
          ToolSpecification.builder()
              .name(ExampleTools.LOCATION)
              .description(ExampleTools.ABOUT_LOCATION)
              .parameters(JsonObjectSchema.builder().build())
              .build();
      builder.tools(new Tools()).requireApproval(ExampleTools.BOOK).clientTools(location);
    }
    LangChain4jAgent agent = builder.build();
    return turn -> agent.reply(turn.messages());
  }

  @Override
  public String textOf(ChatMessage message) {
    if (message instanceof UserMessage user && user.hasSingleText()) {
      return user.singleText();
    }
    return message instanceof AiMessage reply ? Objects.requireNonNullElse(reply.text(), "") : "";
  }

  static final class Tools {
    @Tool(ExampleTools.ABOUT_WEATHER)
    ExampleTools.Weather weather(@P(ExampleTools.ABOUT_CITY) String city) {
      return ExampleTools.Weather.in(city);
    }

    @Tool(ExampleTools.ABOUT_BOOK)
    ExampleTools.Booking book(@P(ExampleTools.ABOUT_CITY) String city) {
      return new ExampleTools.Booking(Objects.requireNonNull(city));
    }
  }
}
