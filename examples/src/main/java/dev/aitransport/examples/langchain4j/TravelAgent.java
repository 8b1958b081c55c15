package dev.aitransport.examples.langchain4j;

import dev.aitransport.examples.ChatEndpoint;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.langchain4j.LangChain4jCodec;
import dev.aitransport.session.Agent;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import java.io.IOException;
import java.util.Map;

/** A travel agent on a LangChain4j model, with a tool that needs approval. */
public final class TravelAgent {
  private static final int PORT = 8080;

  record Booking(String booked) {}

  static final class TravelTools {
    @Tool("Today's weather in a city")
    String weather(String city) {
      return "sunny in " + city;
    }

    @Tool("Books a trip to a city")
    Booking book(String city) {
      return new Booking(city);
    }
  }

  private TravelAgent() {}

  static Agent create(Channels channels, StreamingChatModel model) {
    LangChain4jAgent travel =
        LangChain4jAgent.builder(model)
            .system("You are a travel agent.")
            .tools(new TravelTools())
            .requireApproval("book")
            .build();
    // Without this list, any user of the channel could publish replies for the model to read.
    SessionOptions options = SessionOptions.builder().agentClientIds("agent").build();
    return Agent.create(
        channels, LangChain4jCodec.create(), options, turn -> travel.reply(turn.messages()));
  }

  static StreamingChatModel model(Map<String, String> environment) {
    return OpenAiStreamingChatModel.builder()
        .baseUrl(environment.getOrDefault("OPENAI_BASE_URL", "https://api.openai.com/v1"))
        .apiKey(environment.getOrDefault("OPENAI_API_KEY", "none"))
        .modelName(environment.getOrDefault("OPENAI_MODEL", "gpt-4o-mini"))
        .returnThinking(true)
        .build();
  }

  /** Serves the agent until the process is stopped. */
  public static void main(String[] args) throws IOException {
    ChatEndpoint.serve(
        create(ChatEndpoint.channels(System.getenv()), model(System.getenv())), PORT);
  }
}
