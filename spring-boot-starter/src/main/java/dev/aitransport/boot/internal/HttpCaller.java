package dev.aitransport.boot.internal;

import dev.aitransport.boot.Caller;
import java.security.Principal;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;

/** A request of either web stack. */
record HttpCaller(
    HttpMethod method,
    Optional<Principal> principal,
    Function<String, @Nullable String> headers,
    Function<String, Optional<String>> cookies,
    Function<String, Optional<String>> parameters)
    implements Caller {
  @Override
  public Optional<String> header(String name) {
    return Optional.ofNullable(headers.apply(name));
  }

  @Override
  public Optional<String> cookie(String name) {
    return cookies.apply(name);
  }

  @Override
  public Optional<String> parameter(String name) {
    return parameters.apply(name);
  }
}
