package dev.aitransport.langchain4j.internal;

import dev.langchain4j.http.client.HttpClient;
import dev.langchain4j.http.client.HttpRequest;
import dev.langchain4j.http.client.SuccessfulHttpResponse;
import dev.langchain4j.http.client.sse.HttpStreamingEvent;
import dev.langchain4j.http.client.sse.ServerSentEventListener;
import dev.langchain4j.http.client.sse.ServerSentEventParser;
import java.lang.reflect.Field;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;

/**
 * Stands between a provider's client and its HTTP client, and shows a {@link WatchedCall} its
 * stream. The application's own requests pass through untouched.
 */
final class HttpTap implements HttpClient {
  private final HttpClient http;
  private final ClientKind kind;

  private HttpTap(HttpClient http, ClientKind kind) {
    this.http = http;
    this.kind = kind;
  }

  /** A model that has been built offers no other way to reach its HTTP client. */
  static synchronized void install(Object client, ClientKind kind)
      throws ReflectiveOperationException {
    Field field = Fields.named(client.getClass(), "httpClient");
    HttpClient http = (HttpClient) field.get(client);
    if (!(http instanceof HttpTap)) {
      field.set(client, new HttpTap(http, kind));
    }
  }

  @Override
  public void execute(HttpRequest request, ServerSentEventListener listener) {
    if (WatchedCall.starting() == null) {
      http.execute(request, listener);
    } else {
      HttpClient.super.execute(request, listener);
    }
  }

  @Override
  public void execute(
      HttpRequest request, ServerSentEventParser parser, ServerSentEventListener listener) {
    WatchedCall call = WatchedCall.starting();
    if (call == null) {
      http.execute(request, parser, listener);
      return;
    }
    TappedStream stream = new TappedStream(call, kind, listener);
    http.stream(request, parser)
        .subscribe(
            new HttpEventSubscriber(
                stream, call.threads(), () -> http.execute(request, parser, stream)));
  }

  @Override
  public SuccessfulHttpResponse execute(HttpRequest request) {
    return http.execute(request);
  }

  @Override
  public CompletableFuture<SuccessfulHttpResponse> executeAsync(HttpRequest request) {
    return http.executeAsync(request);
  }

  @Override
  public Flow.Publisher<HttpStreamingEvent> stream(HttpRequest request) {
    return http.stream(request);
  }

  @Override
  public Flow.Publisher<HttpStreamingEvent> stream(
      HttpRequest request, ServerSentEventParser parser) {
    return http.stream(request, parser);
  }
}
