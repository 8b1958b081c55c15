package dev.aitransport.langchain4j;

import dev.aitransport.vercel.tools.AgentBuilder;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.ToolProvider;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** The two ways to build an agent on the same model and tools. */
enum AgentKind {
  MODEL,
  SERVICE;

  static final String ON_EACH_CLIENT = "dev.aitransport.langchain4j.Client#withEachAgent";

  interface Assistant {
    TokenStream chat(@dev.langchain4j.service.UserMessage List<Content> question);
  }

  /** {@code tools} is an object with annotated methods, or a provider. */
  LangChain4jAgent agent(
      StreamingChatModel model, Object tools, Consumer<AgentBuilder<?>> options) {
    if (this == MODEL) {
      LangChain4jAgent.Builder builder = LangChain4jAgent.builder(model).tools(tools);
      options.accept(builder);
      return builder.build();
    }
    LangChain4jAgent.ServiceBuilder builder =
        LangChain4jAgent.builder(
            service(
                model,
                service ->
                    tools instanceof ToolProvider provider
                        ? service.toolProvider(provider)
                        : service.tools(tools)));
    options.accept(builder);
    return builder.build();
  }

  /** Returns the stream as a decorator of the application's would. */
  static TokenStream wrapped(TokenStream stream) {
    return (TokenStream)
        Proxy.newProxyInstance(
            TokenStream.class.getClassLoader(),
            new Class<?>[] {TokenStream.class},
            (proxy, method, arguments) -> method.invoke(stream, arguments));
  }

  static LangChain4jAgent.Service service(
      StreamingChatModel model, UnaryOperator<AiServices<Assistant>> options) {
    return (memory, question) ->
        options
            .apply(AiServices.builder(Assistant.class))
            .streamingChatModel(model)
            .chatMemory(memory)
            .build()
            .chat(question.contents());
  }
}
