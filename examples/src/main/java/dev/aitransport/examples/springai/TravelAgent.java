package dev.aitransport.examples.springai;

import dev.aitransport.examples.ChatEndpoint;
import dev.aitransport.session.Agent;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.aitransport.springai.SpringAiAgent;
import dev.aitransport.springai.SpringAiCodec;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.tool.definition.ToolDefinition;

/** A travel agent with one tool of each kind, on a Spring AI {@link ChatClient}. */
public final class TravelAgent {
  private static final int PORT = 8080;

  record Booking(String booked) {}

  static final class TravelTools {
    @Tool(description = "Today's weather in a city")
    String weather(String city) {
      return "sunny in " + city;
    }

    @Tool(description = "Books a trip to a city")
    Booking book(String city) {
      return new Booking(city);
    }
  }

  private static final ToolDefinition LOCATION =
      ToolDefinition.builder()
          .name("location")
          .description("Where the user is")
          .inputSchema("{\"type\": \"object\", \"properties\": {}}")
          .build();

  private TravelAgent() {}

  static Agent create(Channels channels, ChatModel model) {
    ChatClient client =
        ChatClient.builder(model)
            .defaultSystem("You are a travel agent.")
            .defaultTools(new TravelTools())
            .build();
    SpringAiAgent travel =
        SpringAiAgent.builder(client).requireApproval("book").clientTools(LOCATION).build();
    // Without this list, any user of the channel could publish replies for the model to read.
    SessionOptions options = SessionOptions.builder().agentClientIds("agent").build();
    return Agent.create(
        channels, SpringAiCodec.create(), options, turn -> travel.reply(turn.messages()));
  }

  static ChatModel model(Map<String, String> environment) {
    OpenAiChatOptions options =
        OpenAiChatOptions.builder()
            .baseUrl(environment.getOrDefault("OPENAI_BASE_URL", "https://api.openai.com/v1"))
            .apiKey(environment.getOrDefault("OPENAI_API_KEY", "none"))
            .model(environment.getOrDefault("OPENAI_MODEL", "gpt-4o-mini"))
            .timeout(Duration.ofMinutes(10)) // For the whole answer; the default is a minute.
            .build();
    return OpenAiChatModel.builder().options(options).build();
  }

  /** Serves the agent until the process is stopped. */
  public static void main(String[] args) throws IOException {
    ChatEndpoint.serve(
        create(ChatEndpoint.channels(System.getenv()), model(System.getenv())), PORT);
  }
}
