package dev.aitransport.kit.internal;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.FailureLog;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Fetches, once for each reply, the links that the application allows. It blocks. */
final class LinkDownloads {
  private static final int MAX_BYTES = 20 << 20;
  private static final int MAX_REDIRECTS = 3;
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final @Nullable Predicate<URI> allowed;
  private final Map<URI, Optional<byte[]>> fetched = new ConcurrentHashMap<>();

  /** It follows no redirect by itself, so that the application is asked about each address. */
  private static final class Shared {
    static final HttpClient HTTP =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
  }

  LinkDownloads(@Nullable Predicate<URI> allowed) {
    this.allowed = allowed;
  }

  /** Returns empty if the link is not allowed, or gives no file. */
  Optional<byte[]> fetch(URI link) {
    return fetched.computeIfAbsent(link, unknown -> Optional.ofNullable(tryToFetch(link)));
  }

  private byte @Nullable [] tryToFetch(URI link) {
    try {
      return follow(link, MAX_REDIRECTS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return null;
    } catch (ExecutionException | TimeoutException | RuntimeException failed) {
      FailureLog.warn(LoopSettings.LOG, "A file from " + link.getHost() + " was left out", failed);
      return null;
    }
  }

  private byte @Nullable [] follow(URI link, int redirects)
      throws InterruptedException, ExecutionException, TimeoutException {
    boolean web =
        "http".equalsIgnoreCase(link.getScheme()) || "https".equalsIgnoreCase(link.getScheme());
    if (!web || link.getHost() == null || allowed == null || !allowed.test(link)) {
      return null;
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    CompletableFuture<Void> tooLarge = new CompletableFuture<>();
    CompletableFuture<HttpResponse<Void>> exchange =
        Shared.HTTP.sendAsync(
            HttpRequest.newBuilder(link).build(),
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                piece -> piece.ifPresent(bytes -> add(bytes, body, tooLarge))));
    try {
      CompletableFuture.anyOf(exchange, tooLarge).get(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } finally {
      exchange.cancel(true);
    }
    if (tooLarge.isDone()) {
      throw new TransportException(TransportException.TOO_LARGE, "It is larger than 20 MiB");
    }
    HttpResponse<Void> response = exchange.get();
    Optional<String> next = response.headers().firstValue("Location");
    if (response.statusCode() / 100 == 3 && next.isPresent() && redirects > 0) {
      return follow(link.resolve(next.get()), redirects - 1);
    }
    if (response.statusCode() != 200 || body.size() == 0) {
      throw new TransportException(
          TransportException.NOT_FOUND,
          "Its server answered " + response.statusCode() + " and no file");
    }
    return body.toByteArray();
  }

  private static void add(
      byte[] bytes, ByteArrayOutputStream body, CompletableFuture<Void> tooLarge) {
    if (bytes.length > MAX_BYTES - body.size()) {
      tooLarge.complete(null);
    } else {
      body.writeBytes(bytes);
    }
  }
}
