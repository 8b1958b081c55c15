package dev.aitransport.langchain4j.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.PushPublisher;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.invocation.InvocationEnd;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import dev.langchain4j.model.chat.response.StreamingHandle;
import dev.langchain4j.observability.api.event.AiServiceCancelledEvent;
import dev.langchain4j.observability.api.event.AiServiceErrorEvent;
import dev.langchain4j.service.AiServiceContext;
import dev.langchain4j.service.tool.ToolServiceContext;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One call of an AiService, which the kit's loop takes through its rounds one at a time. */
final class ServiceCall {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());

  private final ServiceParts parts;
  private final ServiceToolRunner tools;
  private final ServiceModel model;
  private final boolean guarded;
  private final CompletableFuture<Void> over = new CompletableFuture<>();
  private volatile @Nullable ServiceOutput output;

  /** {@code recorded} are the rounds that an earlier attempt at this question has published. */
  ServiceCall(
      ServiceParts parts,
      Branch branch,
      List<ToolRound> recorded,
      ToolLoop<?, ChatMessage> loop,
      Executor threads) {
    this.parts = parts;
    this.tools = new ServiceToolRunner(parts, branch);
    this.guarded = parts.hasOutputGuardrails();
    AiServiceContext context = parts.context();
    this.model =
        new ServiceModel(
            context.streamingChatModel,
            loop,
            branch.carriedTo(threads),
            () -> requireNonNull(output),
            recorded,
            over);
    context.streamingChatModel = model;
    context.eventListenerRegistrar =
        new MutedListeners(
            context.eventListenerRegistrar, () -> model.isRepeating() && !over.isDone());
  }

  ServiceToolRunner tools() {
    return tools;
  }

  /** {@code out} is null if the service will stop at calls that are still to be run. */
  void start(
      List<ToolSpecification> clientTools,
      PushPublisher.@Nullable Emitter<ChatModelStreamingEvent> out) {
    if (over.isDone()) {
      return;
    }
    if (out != null) {
      output = new ServiceOutput(out, guarded);
      if (!model.isRepeating()) {
        parts.retrieved().forEach(found -> out.emit(RawStreamingEvent.of(found)));
      }
    }
    try {
      ToolServiceContext offered =
          parts
              .toolsCopy()
              .begin(
                  parts.offeredTools(),
                  clientTools,
                  call -> tools.resultFor(model.awaitResultOf(call)));
      parts.start(offered, this::roundEnded, this::completed, this::failed);
    } catch (RuntimeException thrown) {
      abandon(thrown);
    }
  }

  /** Lets the service do what it does before it runs a round's tools. */
  void beforeTools(AiMessage published) {
    awaitTools(model.release(published));
  }

  void awaitTools(ToolRound round) {
    model.await(round.reached());
  }

  /** Lets the service go on with its tools' results. Returns false if it does not wait for any. */
  boolean proceed(
      List<ToolExecutionResultMessage> results,
      PushPublisher.Emitter<ChatModelStreamingEvent> out) {
    ToolRound round = model.round();
    if (over.isDone() || round == null || round.results().isDone()) {
      return false;
    }
    output = new ServiceOutput(out, guarded);
    RuntimeException ofAHook = tools.hookFailure();
    if (ofAHook != null) {
      abandon(ofAHook);
    } else {
      round.results().complete(results);
    }
    return true;
  }

  private void roundEnded(ChatResponse round) {
    if (!model.isRepeating()) {
      parts.handlers().onRound().accept(round);
    }
  }

  private void completed(ChatResponse answer) {
    if (over.completeExceptionally(
        new IllegalStateException("The service answered without running the calls of its model"))) {
      try {
        parts.handlers().onComplete().accept(answer);
      } catch (RuntimeException thrown) {
        LOG.log(System.Logger.Level.WARNING, "The stream's own onCompleteResponse threw", thrown);
        tellCaller(thrown);
      }
      requireNonNull(output).accept(answer.aiMessage());
    }
  }

  private void failed(Throwable failure) {
    if (over.completeExceptionally(failure)) {
      tellCaller(failure);
      ServiceOutput open = output;
      if (open != null) {
        open.callbacks().onError(failure);
      }
    }
  }

  private void tellCaller(Throwable failure) {
    try {
      parts.handlers().onError().accept(failure);
    } catch (RuntimeException thrown) {
      LOG.log(System.Logger.Level.WARNING, "The stream's own onError threw", thrown);
    }
  }

  /** Ends the call with a failure that the service has not seen. */
  void abandon(Throwable failure) {
    tellListeners(
        AiServiceErrorEvent.builder().invocationContext(parts.invocation()).error(failure).build());
    failed(failure);
  }

  /** Ends the call as a cancel through its {@link StreamingHandle} would. It may block. */
  void cancel() {
    if (!over.isDone()) {
      boolean unheard = InvocationEnd.markEnded(parts.invocation());
      over.completeExceptionally(new CancellationException("The reply is over"));
      if (unheard) {
        parts
            .context()
            .eventListenerRegistrar
            .fireEvent(
                AiServiceCancelledEvent.builder().invocationContext(parts.invocation()).build());
      }
    }
  }

  private void tellListeners(AiServiceErrorEvent event) {
    if (InvocationEnd.markEnded(parts.invocation())) {
      parts.context().eventListenerRegistrar.fireEvent(event);
    }
  }
}
