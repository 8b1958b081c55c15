package dev.aitransport.springai.internal;

import dev.aitransport.kit.ToolCall;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.execution.ToolExecutionException;
import org.springframework.ai.tool.function.FunctionToolCallback;
import org.springframework.ai.tool.method.MethodToolCallback;

/**
 * Tells a model's mistake from the application's failure. Spring AI throws the same exception for
 * both, so only the place where it was thrown tells them apart.
 */
final class ToolMistakes {
  private static final String MCP_CALLBACKS = "org.springframework.ai.mcp.";
  private static final String MCP_ERROR_RESULT = "Error calling tool: ";
  private static final String MCP_PROTOCOL_ERROR = "io.modelcontextprotocol.spec.McpError";
  private static final Set<String> CALLBACKS =
      Set.of(MethodToolCallback.class.getName(), FunctionToolCallback.class.getName());
  private static final Set<String> CONVERSIONS =
      Set.of("extractToolArguments", "buildTypedArgument", "fromJson");

  private ToolMistakes() {}

  /** Returns what to tell the model, or null if the failure is the application's own. */
  static @Nullable String explain(ToolDefinition tool, ToolCall call, RuntimeException thrown) {
    Throwable cause =
        thrown instanceof ToolExecutionException
            ? Objects.requireNonNullElse(thrown.getCause(), thrown)
            : thrown;
    String message = Objects.requireNonNullElse(cause.getMessage(), "");
    if (isThrownByMcpCallback(cause) && message.startsWith(MCP_ERROR_RESULT)) {
      return message;
    }
    // Converting an argument can run the application's code, so no exception's text is passed on.
    ArgumentFaults faults = new ArgumentFaults(tool.inputSchema(), call.input(), message);
    if (isOfConversion(thrown)) {
      return sentence(faults.all());
    }
    if (cause.getClass().getName().equals(MCP_PROTOCOL_ERROR) && !faults.certain().isEmpty()) {
      return sentence(faults.certain());
    }
    // Spring AI passes null for a missing argument.
    boolean metNull =
        cause instanceof NullPointerException
            || (cause instanceof IllegalArgumentException
                && !(thrown instanceof ToolExecutionException));
    return metNull && !faults.missing().isEmpty() ? sentence(faults.missing()) : null;
  }

  private static String sentence(List<String> faults) {
    return faults.isEmpty()
        ? "The arguments do not fit the tool's schema."
        : "The arguments are not valid: " + String.join("; ", faults) + ".";
  }

  private static boolean isThrownByMcpCallback(Throwable cause) {
    StackTraceElement[] stack = cause.getStackTrace();
    return stack.length > 0 && stack[0].getClassName().startsWith(MCP_CALLBACKS);
  }

  private static boolean isOfConversion(Throwable thrown) {
    StackTraceElement[] stack = thrown.getStackTrace();
    for (int i = 0; i < stack.length; i++) {
      if (CALLBACKS.contains(stack[i].getClassName())) {
        return CONVERSIONS.contains(stack[i].getMethodName())
            || (i > 0 && CONVERSIONS.contains(stack[i - 1].getMethodName()));
      }
    }
    return false;
  }
}
