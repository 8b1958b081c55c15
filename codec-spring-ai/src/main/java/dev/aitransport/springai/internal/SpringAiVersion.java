package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.TransportException;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.model.tool.DefaultToolCallingChatOptions;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.ToolCallback;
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
    Object builder = call(options, ToolCallingChatOptions.class, "mutate");
    Method setTools =
        ClassUtils.getMethod(ToolCallingChatOptions.Builder.class, "toolCallbacks", List.class);
    ReflectionUtils.invokeMethod(setTools, builder, concat(toolsOf(options), more));
    return (ChatOptions) call(builder, ChatOptions.Builder.class, "build");
  }

  /** Here a request's options are laid over the model's, whose tools count if it names none. */
  private static ChatOptions offeringIn1(
      List<ToolCallback> more, @Nullable ChatOptions options, ChatModel model) {
    Method getDefaults = ClassUtils.getMethod(ChatModel.class, "getDefaultOptions");
    ChatOptions defaults = (ChatOptions) ReflectionUtils.invokeMethod(getDefaults, model);
    refuseToolNames(options);
    refuseToolNames(defaults);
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
    List<ToolCallback> own = toolsOf(toolsOf(options).isEmpty() ? defaults : options);
    BeanWrapper properties = new BeanWrapperImpl(copy);
    properties.setPropertyValue("toolCallbacks", concat(own, more));
    properties.setPropertyValue("toolContext", context);
    properties.setPropertyValue("internalToolExecutionEnabled", false);
    return copy;
  }

  private static void refuseToolNames(@Nullable ChatOptions options) {
    if (options instanceof ToolCallingChatOptions) {
      Set<?> names = (Set<?>) call(options, ToolCallingChatOptions.class, "getToolNames");
      if (!names.isEmpty()) {
        throw new TransportException(
            TransportException.INVALID_ARGUMENT,
            "The tools " + names + " are given by name only; pass them as ToolCallbacks instead");
      }
    }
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
