package dev.aitransport.springai;

import com.google.genai.Client;
import com.google.genai.types.HttpOptions;
import com.google.genai.types.HttpRetryOptions;
import dev.aitransport.scripted.ScriptedModel;
import java.util.List;
import java.util.Map;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.model.tool.ToolCallingManager;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.util.MethodInvoker;
import org.springframework.util.StringUtils;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Spring AI's real clients. Their builders differ between its major versions, so they are called by
 * name: the same test classes run on both.
 */
public enum Provider {
  OPENAI("openai", "OpenAi"),
  ANTHROPIC("anthropic", "Anthropic"),
  GEMINI("google.genai", "GoogleGenAi"),
  OLLAMA("ollama", "Ollama");

  public static final boolean VERSION_1 =
      ChatModel.class.getPackage().getImplementationVersion().startsWith("1.");

  private final String packageName;
  private final String prefix;

  Provider(String packageName, String prefix) {
    this.packageName = "org.springframework.ai." + packageName + ".";
    this.prefix = prefix;
  }

  /** Returns a model of this provider whose own options offer these tools. */
  public ChatModel connect(ScriptedModel endpoint, ToolCallback... tools) {
    return connect(endpoint, Map.of("toolCallbacks", List.of(tools)), WebClient.builder());
  }

  /** Returns a model with these options. Only some clients use the given WebClient. */
  ChatModel connect(ScriptedModel endpoint, Map<String, Object> settings, WebClient.Builder web) {
    return (ChatModel) call(modelBuilder(endpoint, settings, web), "build");
  }

  /** Spring AI 1 needs a new model for that, and 2 takes the given one. */
  ChatClient.Builder clientWith(
      ToolCallingManager manager, ScriptedModel endpoint, ChatModel given) {
    if (VERSION_1) {
      Object model = modelBuilder(endpoint, Map.of(), WebClient.builder());
      return ChatClient.builder(
          (ChatModel) call(call(model, "toolCallingManager", manager), "build"));
    }
    Object advisor = builderOf("org.springframework.ai.chat.client.advisor.ToolCallingAdvisor");
    return ChatClient.builder(given)
        .defaultAdvisors((Advisor) call(call(advisor, "toolCallingManager", manager), "build"));
  }

  Object modelBuilder(ScriptedModel endpoint, Map<String, Object> settings, WebClient.Builder web) {
    Object options = builder((this == OLLAMA ? "api." : "") + prefix + "ChatOptions");
    call(options, "model", this == GEMINI ? "gemini-3-test" : "test-model");
    settings.forEach((name, value) -> call(options, name, value));
    if (this == OPENAI || this == ANTHROPIC) {
      call(options, "maxTokens", 2000);
    }
    Object model = builder(prefix + "ChatModel");
    if (this == GEMINI) {
      call(model, "genAiClient", geminiClient(endpoint));
    } else if (this == OLLAMA || VERSION_1) {
      Object api = builder("api." + prefix + "Api");
      call(api, "baseUrl", endpoint.rootUrl());
      call(api, "webClientBuilder", web);
      if (this != OLLAMA) {
        call(api, "apiKey", "none");
      }
      call(model, StringUtils.uncapitalize(prefix) + "Api", call(api, "build"));
    } else {
      call(options, "baseUrl", this == OPENAI ? endpoint.baseUrl() : endpoint.rootUrl());
      call(options, "apiKey", "none");
      call(options, "maxRetries", 0);
    }
    call(model, VERSION_1 ? "defaultOptions" : "options", call(options, "build"));
    return model;
  }

  private static Client geminiClient(ScriptedModel endpoint) {
    HttpOptions http =
        HttpOptions.builder()
            .baseUrl(endpoint.rootUrl())
            .retryOptions(
                HttpRetryOptions.builder().attempts(1).initialDelay(0.0).maxDelay(0.0).build())
            .build();
    return Client.builder().apiKey("none").vertexAI(false).httpOptions(http).build();
  }

  private Object builder(String type) {
    return builderOf(packageName + type);
  }

  static Object builderOf(String className, Object... arguments) {
    MethodInvoker invoker = new MethodInvoker();
    invoker.setStaticMethod(className + ".builder");
    invoker.setArguments(arguments);
    return invoke(invoker);
  }

  static Object call(Object target, String method, Object... arguments) {
    MethodInvoker invoker = new MethodInvoker();
    invoker.setTargetObject(target);
    invoker.setTargetMethod(method);
    invoker.setArguments(arguments);
    return invoke(invoker);
  }

  private static Object invoke(MethodInvoker invoker) {
    try {
      invoker.prepare();
      return invoker.invoke();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
