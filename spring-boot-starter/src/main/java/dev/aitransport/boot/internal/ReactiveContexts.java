package dev.aitransport.boot.internal;

import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/** Turns the Reactor context of a WebFlux request into thread-locals, for code that blocks. */
final class ReactiveContexts {
  private static final boolean HAS_SECURITY =
      ClassUtils.isPresent(
          "org.springframework.security.core.context.ReactiveSecurityContextHolder",
          ReactiveContexts.class.getClassLoader());

  private ReactiveContexts() {}

  static Mono<ThreadContext> current() {
    return Mono.deferContextual(
        context -> HAS_SECURITY ? Security.of(context) : Mono.just(ThreadContext.of(context)));
  }

  /** A class of its own, so that only an application with Spring Security loads it. */
  private static final class Security {
    static Mono<ThreadContext> of(ContextView context) {
      return in(context).map(ThreadContext::of).map(SecurityStrategy::addedTo);
    }

    /**
     * Spring Security keeps its reactive and its thread-local holder apart, under two keys. The
     * first is read now, since it may need the request, which the run outlives.
     */
    private static Mono<ContextView> in(ContextView context) {
      return ReactiveSecurityContextHolder.getContext()
          .<ContextView>map(
              security ->
                  Context.of(context)
                      .put(SecurityContext.class, Mono.just(security))
                      .put(SecurityContext.class.getName(), security))
          .defaultIfEmpty(context);
    }
  }
}
