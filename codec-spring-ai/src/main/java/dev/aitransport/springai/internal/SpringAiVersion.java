package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.TransportException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.DefaultToolCallingChatOptions;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.model.tool.ToolCallingManager;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.resolution.ToolCallbackResolver;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The calls that differ between Spring AI 1 and 2, made by name so that one jar serves both. */
public final class SpringAiVersion {
  /** Whether models run tools themselves, and options have setters. */
  public static final boolean IS_1 =
      ClassUtils.hasMethod(ToolCallingChatOptions.class, "getInternalToolExecutionEnabled");

  private static final String EXECUTION = "internalToolExecutionEnabled";

  private SpringAiVersion() {}

  /**
   * Returns options that name every tool the model will be offered, these included, and under which
   * the model runs none of them.
   */
  static @Nullable ChatOptions offering(
      List<ToolCallback> more, @Nullable ChatOptions options, ChatModel model) {
    if (IS_1) {
      return offeringIn1(more, options, model);
    }
    if (more.isEmpty()) {
      return options;
    }
    if (!(options instanceof ToolCallingChatOptions)) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          model.getClass().getName() + " cannot call tools; leave them out, or use another model");
    }
    return withTools(concat(toolsOf(options), more), options);
  }

  /** Returns a prompt whose options, which an advisor may have replaced, are an offering again. */
  static Prompt withToolsOf(ChatModel model, Prompt prompt) {
    return new Prompt(prompt.getInstructions(), offering(List.of(), prompt.getOptions(), model));
  }

  /** Returns options with this tool in place of any of its name. */
  static ChatOptions replacing(ToolCallback tool, @Nullable ChatOptions options) {
    List<ToolCallback> others =
        toolsOf(options).stream()
            .filter(other -> !AgentTools.nameOf(other).equals(AgentTools.nameOf(tool)))
            .toList();
    return withTools(
        concat(others, List.of(tool)),
        options instanceof ToolCallingChatOptions
            ? options
            : ToolCallingChatOptions.builder().build());
  }

  private static ChatOptions withTools(List<ToolCallback> tools, ChatOptions options) {
    if (IS_1) {
      ChatOptions copy = (ChatOptions) call(options, ChatOptions.class, "copy");
      new BeanWrapperImpl(copy).setPropertyValue("toolCallbacks", tools);
      return copy;
    }
    Object builder = call(options, ToolCallingChatOptions.class, "mutate");
    Method setTools =
        ClassUtils.getMethod(ToolCallingChatOptions.Builder.class, "toolCallbacks", List.class);
    ReflectionUtils.invokeMethod(setTools, builder, tools);
    return (ChatOptions) call(builder, ChatOptions.Builder.class, "build");
  }

  /** Here a request's options are laid over the model's, whose tools count if it names none. */
  private static ChatOptions offeringIn1(
      List<ToolCallback> more, @Nullable ChatOptions options, ChatModel model) {
    ChatOptions defaults = defaultsIn1(model);
    ChatOptions copy;
    if (options instanceof ToolCallingChatOptions) {
      copy = (ChatOptions) call(options, ChatOptions.class, "copy");
    } else {
      copy = BeanUtils.instantiateClass(DefaultToolCallingChatOptions.class);
      if (options != null) {
        BeanUtils.copyProperties(options, copy);
      }
    }
    Map<String, Object> context = new HashMap<>(toolContextOf(defaults));
    context.putAll(toolContextOf(options));
    List<ToolCallback> own =
        new ArrayList<>(toolsOf(toolsOf(options).isEmpty() ? defaults : options));
    for (String name : toolNamesOf(toolNamesOf(options).isEmpty() ? defaults : options)) {
      if (own.stream().map(AgentTools::nameOf).noneMatch(name::equals)) {
        own.add(resolve(name, model));
      }
    }
    BeanWrapper properties = new BeanWrapperImpl(copy);
    properties.setPropertyValue("toolCallbacks", concat(own, more));
    properties.setPropertyValue("toolContext", context);
    properties.setPropertyValue(EXECUTION, false);
    return copy;
  }

  private static @Nullable ChatOptions defaultsIn1(ChatModel model) {
    Method getDefaults = ClassUtils.getMethod(ChatModel.class, "getDefaultOptions");
    return (ChatOptions) ReflectionUtils.invokeMethod(getDefaults, model);
  }

  /** Only for Spring AI 1: whether a request's options, or else the model's, say to run no tool. */
  static boolean turnsExecutionOff(@Nullable ChatOptions options, ChatModel model) {
    return Stream.of(options, defaultsIn1(model))
        .filter(ToolCallingChatOptions.class::isInstance)
        .flatMap(one -> Stream.ofNullable(new BeanWrapperImpl(one).getPropertyValue(EXECUTION)))
        .findFirst()
        .equals(Optional.of(false));
  }

  /** Only for Spring AI 1: an offering as the model would have it without the agent. */
  static ChatOptions withExecutionOn(@Nullable ChatOptions options) {
    ChatOptions copy =
        options instanceof ToolCallingChatOptions
            ? (ChatOptions) call(options, ChatOptions.class, "copy")
            : ToolCallingChatOptions.builder().build();
    new BeanWrapperImpl(copy).setPropertyValue(EXECUTION, true);
    return copy;
  }

  private static List<String> toolNamesOf(@Nullable ChatOptions options) {
    return options instanceof ToolCallingChatOptions
        ? ((Set<?>) call(options, ToolCallingChatOptions.class, "getToolNames"))
            .stream().map(String::valueOf).toList()
        : List.of();
  }

  /** Finds a tool that is given by the name of its bean, as the model's manager would. */
  private static ToolCallback resolve(String name, ChatModel model) {
    ToolCallingManager manager =
        Fields.find(ToolCallingManager.class, Fields.withDelegates(ChatModel.class, model));
    ToolCallbackResolver resolver =
        manager == null
            ? null
            : Fields.find(
                ToolCallbackResolver.class,
                Fields.withDelegates(ToolCallingManager.class, manager));
    ToolCallback tool = resolver == null ? null : resolver.resolve(name);
    if (tool == null) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "The model's ToolCallingManager has no tool '" + name + "'; pass it as a ToolCallback");
    }
    return tool;
  }

  /** Returns the answer with which Spring AI 2 ends a turn at a limit; null for other failures. */
  static @Nullable Generation answerAtLimit(RuntimeException thrown) {
    return isAny(thrown, Set.of("ToolCallLimitExceededException"))
        ? (Generation) call(thrown, thrown.getClass(), "buildGeneration")
        : null;
  }

  /** By simple name, since each of these types is in one version or module of Spring AI only. */
  static boolean isAny(Object instance, Set<String> typeNames) {
    return isOrExtendsAny(instance.getClass(), typeNames);
  }

  private static boolean isOrExtendsAny(Class<?> type, Set<String> typeNames) {
    return typeNames.contains(type.getSimpleName())
        || Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
            .anyMatch(parent -> isOrExtendsAny(parent, typeNames));
  }

  static List<ToolCallback> toolsOf(@Nullable ChatOptions options) {
    return options instanceof ToolCallingChatOptions calling
        ? Objects.requireNonNullElse(calling.getToolCallbacks(), List.of())
        : List.of();
  }

  static Map<String, Object> toolContextOf(@Nullable ChatOptions options) {
    return options instanceof ToolCallingChatOptions calling
        ? Objects.requireNonNullElse(calling.getToolContext(), Map.of())
        : Map.of();
  }

  private static List<ToolCallback> concat(List<ToolCallback> own, List<ToolCallback> more) {
    List<ToolCallback> all = Stream.concat(own.stream(), more.stream()).toList();
    ToolCallingChatOptions.validateToolCallbacks(all);
    return all;
  }

  private static Object call(Object target, Class<?> type, String method) {
    return requireNonNull(ReflectionUtils.invokeMethod(ClassUtils.getMethod(type, method), target));
  }
}
