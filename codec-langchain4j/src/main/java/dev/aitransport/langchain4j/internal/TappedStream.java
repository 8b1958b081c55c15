package dev.aitransport.langchain4j.internal;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.http.client.SuccessfulHttpResponse;
import dev.langchain4j.http.client.sse.ServerSentEvent;
import dev.langchain4j.http.client.sse.ServerSentEventContext;
import dev.langchain4j.http.client.sse.ServerSentEventListener;
import dev.langchain4j.http.client.sse.ServerSentEventParsingHandle;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Passes one response to a provider's client, and sees that the client reports its end. */
final class TappedStream implements ServerSentEventListener, ServerSentEventParsingHandle {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());
  private static final ServerSentEvent ANTHROPIC_END =
      new ServerSentEvent("message_stop", "{\"type\":\"message_stop\"}");
  private static final ServerSentEvent OLLAMA_END =
      new ServerSentEvent(null, "{\"message\":{\"content\":\"\"},\"done\":true}");

  private final WatchedCall call;
  private final ClientKind kind;
  private final ServerSentEventListener client;
  private final StreamEnding ending;
  private final ServerSentEventContext context = new ServerSentEventContext(this);
  private final AtomicBoolean over = new AtomicBoolean();
  private volatile boolean cancelled;
  private volatile @Nullable Runnable close;

  TappedStream(WatchedCall call, ClientKind kind, ServerSentEventListener client) {
    this.call = call;
    this.kind = kind;
    this.client = client;
    this.ending = new StreamEnding(kind);
    call.watch(ending, this::cancel);
  }

  /** Sets how to close the connection, and closes it if a cancel came first. */
  void closeWith(Runnable action) {
    close = action;
    if (cancelled) {
      closeConnection();
    }
  }

  @Override
  public void cancel() {
    cancelled = true;
    closeConnection();
  }

  @Override
  public boolean isCancelled() {
    return cancelled;
  }

  private void closeConnection() {
    Runnable action = close;
    try {
      if (action != null) {
        action.run();
      }
    } catch (RuntimeException unsupported) {
      LOG.log(System.Logger.Level.DEBUG, "This HTTP client cannot close a stream early");
    }
  }

  @Override
  public void onOpen(SuccessfulHttpResponse response) {
    client.onOpen(response);
  }

  @Override
  public void onEvent(ServerSentEvent event, ServerSentEventContext given) {
    closeWith(given.parsingHandle()::cancel);
    onEvent(event);
  }

  @Override
  public void onEvent(ServerSentEvent event) {
    if (cancelled) {
      return;
    }
    ending.read(event.data());
    try {
      client.onEvent(event, context);
    } catch (RuntimeException unreadable) {
      // LangChain4j's own parsers go on too.
      LOG.log(System.Logger.Level.WARNING, "The model's client skipped an event it cannot read");
      LOG.log(System.Logger.Level.DEBUG, "Why the event was skipped", unreadable);
    }
  }

  @Override
  public void onError(Throwable failure) {
    if (ending.reason() != null) {
      // The answer was whole before the connection broke.
      onClose();
    } else {
      end(() -> client.onError(failure));
    }
  }

  @Override
  public void onClose() {
    if (!ending.clientStillWaits()) {
      end(client::onClose);
    } else if (ending.reason() == null) {
      end(() -> client.onError(new StreamCutShortException()));
    } else {
      end(() -> client.onEvent(kind == ClientKind.ANTHROPIC ? ANTHROPIC_END : OLLAMA_END, context));
    }
  }

  /** Ends the stream because passing it on has failed. */
  void abort(Throwable thrown) {
    if (!cancelled) {
      cancel();
      client.onError(thrown);
    }
  }

  private void end(Runnable tellClient) {
    if (!cancelled && !over.getAndSet(true)) {
      tellClient.run();
      if (ending.reason() == null) {
        call.forget(ending);
      }
    }
  }
}
