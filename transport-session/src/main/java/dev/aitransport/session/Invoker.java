package dev.aitransport.session;

import dev.aitransport.session.internal.client.HttpInvoker;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Tells an agent that an input waits for it. */
@FunctionalInterface
public interface Invoker {
  /** Returns an invoker that posts to an agent's endpoint. */
  static Invoker http(URI endpoint) {
    return http(endpoint, Map::of);
  }

  /**
   * Returns an invoker that posts with extra headers, such as a token, fetched for each request.
   */
  static Invoker http(URI endpoint, Supplier<Map<String, String>> headers) {
    return new HttpInvoker(null, endpoint, headers);
  }

  /** Returns an invoker that posts through the application's own client. */
  static Invoker http(HttpClient client, URI endpoint, Supplier<Map<String, String>> headers) {
    return new HttpInvoker(client, endpoint, headers);
  }

  /** Delivers the invocation. The future's value is ignored, and its failure fails the send. */
  CompletableFuture<?> invoke(Invocation invocation);
}
