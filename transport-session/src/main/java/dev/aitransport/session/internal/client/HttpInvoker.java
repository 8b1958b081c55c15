package dev.aitransport.session.internal.client;

import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Require;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Posts invocations as the JavaScript SDK does: any 2xx is success, and the body is not read. */
public final class HttpInvoker implements Invoker {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /** Made on first use. One is shared, because Java 17 cannot close a client. */
  private static final class Shared {
    static final HttpClient CLIENT =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
  }

  private final @Nullable HttpClient client;
  private final URI endpoint;
  private final Supplier<Map<String, String>> headers;

  public HttpInvoker(
      @Nullable HttpClient client, URI endpoint, Supplier<Map<String, String>> headers) {
    boolean http =
        "http".equalsIgnoreCase(endpoint.getScheme())
            || "https".equalsIgnoreCase(endpoint.getScheme());
    Require.that(
        http && endpoint.getHost() != null,
        "The agent's endpoint must be an http or https URL, such as http://127.0.0.1:8080/api/chat");
    this.client = client;
    this.endpoint = endpoint;
    this.headers = headers;
  }

  @Override
  public CompletableFuture<?> invoke(Invocation invocation) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(endpoint)
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(invocation.toJson()));
    headers.get().forEach(request::setHeader);
    // The query may hold a secret.
    String agent =
        "The agent at "
            + endpoint.getHost()
            + (endpoint.getPort() < 0 ? "" : ":" + endpoint.getPort())
            + endpoint.getRawPath();
    return (client == null ? Shared.CLIENT : client)
        .sendAsync(request.build(), HttpResponse.BodyHandlers.discarding())
        .handle(
            (response, thrown) -> {
              if (thrown != null) {
                Throwable cause = Failures.unwrap(thrown);
                throw new TransportException(
                    TransportException.SEND_FAILED,
                    agent
                        + " could not be reached ("
                        + cause.getClass().getSimpleName()
                        + "); check that it is running",
                    cause);
              }
              if (response.statusCode() / 100 != 2) {
                throw new TransportException(
                    TransportException.SEND_FAILED,
                    agent + " refused the invocation with HTTP status " + response.statusCode());
              }
              return response;
            });
  }
}
