package dev.aitransport.boot.internal;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.springai.SpringAiAgent;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import java.util.List;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;

/** The frameworks whose beans can become an agent. Their classes load only once one is chosen. */
enum FrameworkBeans {
  SPRING_AI(
      "spring-ai",
      "org.springframework.ai:spring-ai-client-chat",
      "org.springframework.ai.chat.client.ChatClient",
      List.of(
          "dev.aitransport.springai.SpringAiAgent",
          "org.springframework.ai.chat.client.ChatClient",
          "org.springframework.ai.chat.model.ChatModel")),
  LANGCHAIN4J(
      "langchain4j",
      "dev.langchain4j:langchain4j",
      "dev.langchain4j.service.AiServices",
      List.of(
          "dev.aitransport.langchain4j.LangChain4jAgent",
          "dev.langchain4j.model.chat.StreamingChatModel"));

  private final String codec;
  private final String dependency;
  private final String classInDependency;

  @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
  private final List<String> beanTypes;

  FrameworkBeans(
      String codec, String dependency, String classInDependency, List<String> beanTypes) {
    this.codec = codec;
    this.dependency = dependency;
    this.classInDependency = classInDependency;
    this.beanTypes = beanTypes;
  }

  String codec() {
    return codec;
  }

  boolean isIn(Beans beans) {
    return beanTypes.stream().anyMatch(beans::has);
  }

  TypedResponder responder(Beans beans, AgentOptions options) {
    Require.that(
        beans.hasClass(classInDependency),
        "The codec " + codec + " needs the dependency " + dependency + ".");
    return this == SPRING_AI ? SpringAi.of(beans, options) : LangChain4j.of(beans, options);
  }

  private static final class SpringAi {
    static TypedResponder of(Beans beans, AgentOptions options) {
      SpringAiAgent agent =
          beans.has(SpringAiAgent.class) ? beans.one(SpringAiAgent.class) : build(beans, options);
      return TypedResponder.of(
          ChatResponse.class, Message.class, turn -> agent.reply(turn.messages()));
    }

    private static SpringAiAgent build(Beans beans, AgentOptions options) {
      return options.applyTo(SpringAiAgent.builder(client(beans))).build();
    }

    private static ChatClient client(Beans beans) {
      if (beans.has(ChatClient.class)) {
        return beans.one(ChatClient.class);
      }
      ChatModel model = beans.one(ChatModel.class);
      // Spring AI's own builder brings the application's customizers and observations.
      return beans.has(ChatClient.Builder.class)
          ? beans.one(ChatClient.Builder.class).build()
          : ChatClient.create(model);
    }
  }

  private static final class LangChain4j {
    static TypedResponder of(Beans beans, AgentOptions options) {
      LangChain4jAgent agent =
          beans.has(LangChain4jAgent.class)
              ? beans.one(LangChain4jAgent.class)
              : build(beans, options);
      return TypedResponder.of(
          ChatModelStreamingEvent.class,
          ChatMessage.class,
          turn -> agent.reply(turn.messages(), turn.sessionName()));
    }

    private static LangChain4jAgent build(Beans beans, AgentOptions options) {
      return options.applyTo(LangChain4jAgent.builder(beans.one(StreamingChatModel.class))).build();
    }
  }
}
