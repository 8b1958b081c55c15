package dev.aitransport.springai.internal;

import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;

/** What the agent sees and does in the HTTP exchange of one round, whichever client makes it. */
final class HttpTap {
  private final @Nullable UnaryOperator<String> requestRepair;
  private final Supplier<ResponseLines> readers;
  private final Disposable.Swap connection = Disposables.swap();
  private volatile ResponseLines response;

  HttpTap(@Nullable UnaryOperator<String> requestRepair, Supplier<ResponseLines> readers) {
    this.requestRepair = requestRepair;
    this.readers = readers;
    this.response = readers.get();
  }

  /** Returns what rewrites the request's body, or null if it goes as it is. */
  @Nullable UnaryOperator<String> requestRepair() {
    return requestRepair;
  }

  /** A client that retries gets several responses, of which the last counts. */
  ResponseLines startResponse() {
    response = readers.get();
    return response;
  }

  ResponseLines response() {
    return response;
  }

  /** Sets how to close the connection, and closes it now if the round is already over. */
  void onClose(Disposable closer) {
    connection.replace(closer);
  }

  void close() {
    connection.dispose();
  }

  boolean isClosed() {
    return connection.isDisposed();
  }

  /** Whether a failure to read on loses nothing: the answer is whole, or no longer wanted. */
  boolean needsNoMore() {
    return isClosed() || response.finishReason() != null;
  }
}
