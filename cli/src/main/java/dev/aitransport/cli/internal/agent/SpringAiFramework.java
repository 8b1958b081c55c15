package dev.aitransport.cli.internal.agent;

import dev.aitransport.session.Responder;
import dev.aitransport.springai.SpringAiAgent;
import dev.aitransport.springai.SpringAiCodec;
import java.util.Objects;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.tool.annotation.ToolParam;
import org.springframework.ai.tool.definition.ToolDefinition;

final class SpringAiFramework implements AgentFramework<ChatResponse, Message> {
  @Override
  public String title() {
    return "Spring AI";
  }

  @Override
  public SpringAiCodec codec() {
    return SpringAiCodec.create();
  }

  @Override
  public Responder<ChatResponse, Message> responder(ModelEndpoint model, boolean withTools) {
    OpenAiChatOptions options =
        OpenAiChatOptions.builder()
            .baseUrl(model.url())
            .apiKey(model.key())
            .model(model.name())
            .build();
    SpringAiAgent.Builder builder =
        SpringAiAgent.builder(OpenAiChatModel.builder().options(options).build());
    if (withTools) {
      ToolDefinition location =
          ToolDefinition.builder()
              .name(ExampleTools.LOCATION)
              .description(ExampleTools.ABOUT_LOCATION)
              .inputSchema("{\"type\":\"object\",\"properties\":{}}")
              .build();
      builder.tools(new Tools()).requireApproval(ExampleTools.BOOK).clientTools(location);
    }
    SpringAiAgent agent = builder.build();
    return turn -> agent.reply(turn.messages());
  }

  @Override
  public String textOf(Message message) {
    return Objects.requireNonNullElse(message.getText(), "");
  }

  static final class Tools {
    @Tool(description = ExampleTools.ABOUT_WEATHER)
    ExampleTools.Weather weather(@ToolParam(description = ExampleTools.ABOUT_CITY) String city) {
      return ExampleTools.Weather.in(city);
    }

    @Tool(description = ExampleTools.ABOUT_BOOK)
    ExampleTools.Booking book(@ToolParam(description = ExampleTools.ABOUT_CITY) String city) {
      return new ExampleTools.Booking(Objects.requireNonNull(city));
    }
  }
}
