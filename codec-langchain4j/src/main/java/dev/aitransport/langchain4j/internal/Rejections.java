package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.ModelClient;
import dev.langchain4j.exception.AuthenticationException;
import dev.langchain4j.exception.ContentFilteredException;
import dev.langchain4j.exception.HttpException;
import dev.langchain4j.exception.InternalServerException;
import dev.langchain4j.exception.InvalidRequestException;
import dev.langchain4j.exception.ModelNotFoundException;
import dev.langchain4j.exception.RateLimitException;
import dev.langchain4j.exception.TimeoutException;
import dev.langchain4j.exception.UnresolvedModelServerException;
import dev.langchain4j.exception.UnsupportedFeatureException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads LangChain4j's exceptions as the statuses that they stand for. */
final class Rejections {
  private static final Map<Class<? extends Throwable>, Integer> STATUSES =
      Map.of(
          InvalidRequestException.class, 400,
          UnsupportedFeatureException.class, 400,
          AuthenticationException.class, 401,
          ModelNotFoundException.class, 404,
          TimeoutException.class, 408,
          RateLimitException.class, 429,
          InternalServerException.class, 500,
          UnresolvedModelServerException.class, 503);

  private Rejections() {}

  static ModelClient.@Nullable Rejection of(Throwable failure) {
    for (Throwable suppressed : failure.getSuppressed()) {
      if (suppressed instanceof StreamErrorException whole) {
        return of(whole);
      }
    }
    String text = String.valueOf(failure.getMessage());
    if (failure instanceof HttpException http) {
      return new ModelClient.Rejection(http.statusCode(), text);
    }
    if (failure instanceof StreamErrorException error) {
      return new ModelClient.Rejection(error.status(), text);
    }
    if (failure instanceof ContentFilteredException) {
      return new ModelClient.Rejection(400, "content_filter");
    }
    if (failure.getCause() instanceof HttpException exact) {
      return of(exact);
    }
    return STATUSES.entrySet().stream()
        .filter(known -> known.getKey().isInstance(failure))
        .map(known -> new ModelClient.Rejection(known.getValue(), text))
        .findFirst()
        .orElse(null);
  }
}
