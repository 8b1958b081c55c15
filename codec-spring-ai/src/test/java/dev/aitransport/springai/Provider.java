package dev.aitransport.springai;

import dev.aitransport.scripted.ScriptedModel;
import java.util.List;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.util.MethodInvoker;

/**
 * Spring AI's real clients. Their builders differ between its major versions, so they are called by
 * name: the same test classes run on both.
 */
enum Provider {
  OPENAI("openai", "OpenAi"),
  ANTHROPIC("anthropic", "Anthropic");

  static final boolean VERSION_1 =
      ChatModel.class.getPackage().getImplementationVersion().startsWith("1.");

  private final String packageName;
  private final String prefix;

  Provider(String packageName, String prefix) {
    this.packageName = "org.springframework.ai." + packageName + ".";
    this.prefix = prefix;
  }

  /** Returns a model of this provider whose own options offer these tools. */
  ChatModel connect(ScriptedModel endpoint, ToolCallback... tools) {
    Object options = builder(prefix + "ChatOptions");
    call(options, "model", "test-model");
    call(options, "maxTokens", 2000);
    call(options, "toolCallbacks", List.of(tools));
    Object model = builder(prefix + "ChatModel");
    if (VERSION_1) {
      Object api = builder("api." + prefix + "Api");
      call(api, "baseUrl", endpoint.rootUrl());
      call(api, "apiKey", "none");
      call(model, this == OPENAI ? "openAiApi" : "anthropicApi", call(api, "build"));
      call(model, "defaultOptions", call(options, "build"));
    } else {
      call(options, "baseUrl", this == OPENAI ? endpoint.baseUrl() : endpoint.rootUrl());
      call(options, "apiKey", "none");
      call(options, "maxRetries", 0);
      call(model, "options", call(options, "build"));
    }
    return (ChatModel) call(model, "build");
  }

  private Object builder(String type) {
    MethodInvoker invoker = new MethodInvoker();
    invoker.setStaticMethod(packageName + type + ".builder");
    return invoke(invoker);
  }

  private static Object call(Object target, String method, Object... arguments) {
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
