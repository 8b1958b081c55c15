package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.ToolCall;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.exception.ToolArgumentsException;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.DefaultToolExecutor;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names the argument that a {@code @Tool} method cannot take. LangChain4j's own messages are not
 * passed on: some name no argument, and some quote the application's classes and exceptions.
 */
final class ArgumentCheck {
  private static final Pattern INVALID = Pattern.compile("Argument \"([^\"]+)\"");
  private static final Pattern MISSING = Pattern.compile("Required parameter \"([^\"]+)\"");
  private static final String UNNAMED = "The arguments do not fit the tool's schema.";

  private ArgumentCheck() {}

  /** Returns null if the method can take the call's arguments. */
  static @Nullable String mistakeIn(ToolCall call, Method tool, InvocationContext context) {
    ToolArgumentsException refused = refusalOf(call.arguments(), tool, context);
    if (refused == null) {
      return null;
    }
    String described = describe(refused);
    if (!described.equals(UNNAMED) || !(call.input() instanceof ObjectNode all)) {
      return described;
    }
    // The fault goes, or becomes another, when the argument that has it is left out.
    for (Map.Entry<String, JsonNode> argument : all.properties()) {
      String name = argument.getKey();
      ToolArgumentsException next =
          refusalOf(all.deepCopy().without(name).toString(), tool, context);
      if (next == null
          || (!Objects.equals(next.getMessage(), refused.getMessage())
              && !describe(next).equals(missing(name)))) {
        return invalid(name);
      }
    }
    return UNNAMED;
  }

  static String describe(ToolArgumentsException refused) {
    String message = String.valueOf(refused.getMessage());
    Matcher invalid = INVALID.matcher(message);
    Matcher missing = MISSING.matcher(message);
    if (invalid.lookingAt()) {
      return invalid(invalid.group(1));
    }
    return missing.lookingAt() ? missing(missing.group(1)) : UNNAMED;
  }

  /** Has LangChain4j convert the arguments for the tool, then pass them to a harmless method. */
  private static @Nullable ToolArgumentsException refusalOf(
      String arguments, Method tool, InvocationContext context) {
    try {
      DefaultToolExecutor.builder()
          .object(new Object())
          .originalMethod(tool)
          .methodToInvoke(Object.class.getMethod("hashCode"))
          .wrapToolArgumentsExceptions(true)
          .build()
          .executeWithContext(
              ToolExecutionRequest.builder().name(tool.getName()).arguments(arguments).build(),
              context);
      return null;
    } catch (ToolArgumentsException refused) {
      return refused;
    } catch (IllegalArgumentException | NoSuchMethodException converted) {
      return null;
    }
  }

  private static String invalid(String name) {
    return "The argument '" + name + "' does not fit the tool's schema.";
  }

  private static String missing(String name) {
    return "The required argument '" + name + "' is missing.";
  }
}
