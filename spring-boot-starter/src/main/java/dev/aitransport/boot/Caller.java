package dev.aitransport.boot;

import java.security.Principal;
import java.util.Optional;

/** The HTTP request that a {@link ChannelAuthorizer} judges, on Spring MVC or WebFlux. */
public interface Caller {
  /** Returns the user whom the server or Spring Security has authenticated, if any. */
  Optional<Principal> principal();

  /** Returns the first value of a header. The name ignores letter case. */
  Optional<String> header(String name);

  /** Returns the value of a cookie. */
  Optional<String> cookie(String name);

  /** Returns the first value of a query parameter, which the caller is free to choose. */
  Optional<String> parameter(String name);
}
