package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.langchain4j.exception.ToolArgumentsException;
import dev.langchain4j.exception.ToolErrorVisibleToLlm;
import dev.langchain4j.exception.ToolExecutionException;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.DefaultToolExecutor;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a model's mistakes, which it is told of, from the application's, which stay private. */
final class ToolFailures {
  /** The MCP client gives its server's error results no exception class of their own. */
  private static final String READS_MCP_RESULTS = "dev.langchain4j.mcp.client.ToolExecutionHelper";

  private ToolFailures() {}

  /** Returns what a tool gave, or throws if that is an error. */
  static ToolResult outcomeOf(ToolCall call, ToolExecutionResult result) {
    if (result.isError()) {
      // Executors put an exception's text in an error result, so that is private too.
      throw new ToolExecutionException(Contents.textOf(result.resultContents()));
    }
    return ToolResult.of(call, LangChain4jMessages.toOutput(result.resultContents()))
        .withAttributes(result.attributes());
  }

  /** Returns the model's mistake as a result, or throws the application's exception. */
  static ToolResult outcomeOf(
      ToolCall call, RuntimeException thrown, ToolExecutor executor, InvocationContext context)
      throws Exception {
    String mistake = textForTheModel(thrown, executor, call, context);
    if (mistake == null) {
      throw unwrap(thrown);
    }
    return ToolResult.failure(call, mistake);
  }

  /** Returns what the model and readers are told of an exception, or null if it is private. */
  private static @Nullable String textForTheModel(
      RuntimeException thrown, ToolExecutor executor, ToolCall call, InvocationContext context) {
    for (Throwable link : List.of(thrown, unwrap(thrown))) {
      if (link instanceof ToolErrorVisibleToLlm visible && hasText(visible.messageForLlm())) {
        return visible.messageForLlm();
      }
    }
    if (thrown instanceof ToolExecutionException failed) {
      return isMcpErrorResult(failed) && hasText(failed.getMessage()) ? failed.getMessage() : null;
    }
    if (executor instanceof DefaultToolExecutor annotated) {
      return ArgumentCheck.mistakeIn(call, annotated.originalMethod(), context);
    }
    if (thrown instanceof ToolArgumentsException refused) {
      return wrapsNothing(refused) && hasText(refused.getMessage())
          ? refused.getMessage()
          : ArgumentCheck.describe(refused);
    }
    return null;
  }

  /** Returns the exception that the tool itself threw. */
  static Exception unwrap(RuntimeException thrown) {
    return thrown instanceof ToolExecutionException && thrown.getCause() instanceof Exception cause
        ? cause
        : thrown;
  }

  /** An error with a code is of the protocol or the server, and not the tool's answer. */
  private static boolean isMcpErrorResult(ToolExecutionException failed) {
    StackTraceElement[] stack = failed.getStackTrace();
    return failed.errorCode() == null
        && stack.length > 0
        && stack[0].getClassName().equals(READS_MCP_RESULTS);
  }

  /** Given only a message, the exception makes up a plain cause in its own constructor. */
  private static boolean wrapsNothing(ToolArgumentsException refused) {
    Throwable cause = refused.getCause();
    return cause == null
        || Stream.of(cause.getStackTrace())
            .limit(1)
            .anyMatch(frame -> frame.getClassName().equals(ToolArgumentsException.class.getName()));
  }

  private static boolean hasText(@Nullable String text) {
    return text != null && !text.isBlank();
  }
}
