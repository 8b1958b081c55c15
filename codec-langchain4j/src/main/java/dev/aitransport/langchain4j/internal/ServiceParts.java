package dev.aitransport.langchain4j.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.service.AiServiceContext;
import dev.langchain4j.service.AiServiceTokenStream;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.BeforeToolExecution;
import dev.langchain4j.service.tool.HallucinatedToolNameStrategy;
import dev.langchain4j.service.tool.ToolExecution;
import dev.langchain4j.service.tool.ToolService;
import dev.langchain4j.service.tool.ToolServiceContext;
import java.lang.reflect.Field;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The inside of one stream of an AiService, which LangChain4j offers no seam for. The stream gets a
 * copy of the service's context, so the service itself does not change.
 */
final class ServiceParts {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());

  /** The fields of {@link AiServiceTokenStream} that are read or written. */
  private enum Part {
    CONTEXT("context"),
    INVOCATION("invocationContext"),
    METHOD("methodKey"),
    MESSAGES("messages"),
    RETRIEVED("retrievedContents"),
    TOOLS("toolServiceContext"),
    TOOL_THREADS("toolExecutor"),
    STARTED("startedBefore"),
    BEFORE_TOOL("beforeToolExecutionHandler"),
    AFTER_TOOL("toolExecutionHandler"),
    ON_ROUND("intermediateResponseHandler"),
    ON_COMPLETE("completeResponseHandler"),
    ON_ERROR("errorHandler"),
    ON_ERROR_COUNT("onErrorInvoked"),
    IGNORE_ERRORS_COUNT("ignoreErrorsInvoked");

    private final String field;

    Part(String field) {
      this.field = field;
    }
  }

  /** The handlers that the caller set on the stream, and that must now be called for it. */
  record OwnHandlers(
      Consumer<BeforeToolExecution> beforeTool,
      Consumer<ToolExecution> afterTool,
      Consumer<ChatResponse> onRound,
      Consumer<ChatResponse> onComplete,
      Consumer<Throwable> onError) {}

  private final TokenStream stream;
  private final Map<Part, Field> fields = new EnumMap<>(Part.class);
  private final AiServiceContext context;
  private final ToolService tools;
  private final ServiceTools toolsCopy = new ServiceTools();
  private final boolean answersUnknownTools;
  private final OwnHandlers handlers;

  private ServiceParts(AiServiceTokenStream stream) throws ReflectiveOperationException {
    this.stream = stream;
    for (Part part : Part.values()) {
      fields.put(part, Fields.named(AiServiceTokenStream.class, part.field));
    }
    AiServiceContext shared = requireNonNull((AiServiceContext) get(Part.CONTEXT));
    context = AiServiceContext.create(shared.aiServiceClass);
    Fields.copy(shared, context);
    tools = shared.toolService;
    Fields.copy(tools, toolsCopy);
    answersUnknownTools =
        !HallucinatedToolNameStrategy.THROW_EXCEPTION.equals(
            Fields.named(ToolService.class, "toolHallucinationStrategy").get(tools));
    handlers =
        new OwnHandlers(
            handler(Part.BEFORE_TOOL),
            handler(Part.AFTER_TOOL),
            handler(Part.ON_ROUND),
            handler(Part.ON_COMPLETE),
            handler(Part.ON_ERROR));
    toolsCopy.runNothing();
  }

  /** Returns null, and changes nothing, if the stream is not LangChain4j's own. */
  static @Nullable ServiceParts of(TokenStream stream) {
    try {
      if (stream instanceof AiServiceTokenStream own) {
        return new ServiceParts(own);
      }
    } catch (ReflectiveOperationException | IllegalArgumentException | ClassCastException changed) {
      LOG.log(System.Logger.Level.DEBUG, "Cannot reach into the service's stream", changed);
    }
    Warnings.once(
        "The service behind "
            + stream.getClass().getName()
            + " is out of reach, so its model gets no web links, its tools have no ToolCallContext or timeout, its reasoning is published before guardrails rule, and a stream that breaks off may fail only at the stall timeout. Return the AiService's own TokenStream, and use a tested version of LangChain4j");
    return null;
  }

  /** Returns this stream's copy of the context, which may be changed. */
  AiServiceContext context() {
    return context;
  }

  /** Returns the service's own tool service, which really runs tools. */
  ToolService tools() {
    return tools;
  }

  ServiceTools toolsCopy() {
    return toolsCopy;
  }

  boolean answersUnknownTools() {
    return answersUnknownTools;
  }

  OwnHandlers handlers() {
    return handlers;
  }

  InvocationContext invocation() {
    return requireNonNull((InvocationContext) get(Part.INVOCATION));
  }

  boolean hasOutputGuardrails() {
    return context.guardrailService().hasOutputGuardrails(get(Part.METHOD));
  }

  boolean wasStarted() {
    return get(Part.STARTED) instanceof AtomicBoolean started && started.get();
  }

  List<?> retrieved() {
    return get(Part.RETRIEVED) instanceof List<?> found ? found : List.of();
  }

  /** Returns null unless the service runs its tools concurrently. */
  @Nullable Executor toolThreads() {
    return (Executor) get(Part.TOOL_THREADS);
  }

  ToolServiceContext offeredTools() {
    return get(Part.TOOLS) instanceof ToolServiceContext offered
        ? offered
        : ToolServiceContext.builder().build();
  }

  void useMemoryId(Object id) {
    set(Part.INVOCATION, invocation().toBuilder().chatMemoryId(id).build());
  }

  void sendBeforeQuestion(List<ChatMessage> past) {
    List<?> sent = requireNonNull((List<?>) get(Part.MESSAGES));
    set(Part.MESSAGES, Stream.concat(past.stream(), Stream.of(sent.get(sent.size() - 1))).toList());
  }

  /** Starts the stream on the copied context, with these in place of its own. */
  void start(
      ToolServiceContext offered,
      Consumer<ChatResponse> onRound,
      Consumer<ChatResponse> onComplete,
      Consumer<Throwable> onError) {
    context.toolService = toolsCopy;
    set(Part.CONTEXT, context);
    set(Part.TOOLS, offered);
    set(Part.TOOL_THREADS, null);
    set(Part.BEFORE_TOOL, null);
    set(Part.AFTER_TOOL, null);
    set(Part.ON_ROUND, onRound);
    set(Part.ON_COMPLETE, onComplete);
    set(Part.ON_ERROR_COUNT, 0);
    set(Part.IGNORE_ERRORS_COUNT, 0);
    stream.onError(onError).start();
  }

  @SuppressWarnings("unchecked") // Each is the field of a setter that takes this type.
  private <T> Consumer<T> handler(Part part) {
    Consumer<T> own = (Consumer<T>) get(part);
    return own == null ? unheard -> {} : own;
  }

  private @Nullable Object get(Part part) {
    try {
      return requireNonNull(fields.get(part)).get(stream);
    } catch (IllegalAccessException opened) {
      throw new IllegalStateException(opened);
    }
  }

  private void set(Part part, @Nullable Object value) {
    try {
      requireNonNull(fields.get(part)).set(stream, value);
    } catch (IllegalAccessException opened) {
      throw new IllegalStateException(opened);
    }
  }
}
