package dev.aitransport.boot.internal;

import io.micrometer.context.ThreadLocalAccessor;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/**
 * Carries the user in an application's own strategy bean. Spring Security's filters and method
 * security use that bean, while its accessor knows only the static holder.
 */
final class SecurityStrategy implements ThreadLocalAccessor<SecurityContext>, AutoCloseable {
  private static final List<SecurityStrategy> OPEN = new CopyOnWriteArrayList<>();

  private final SecurityContextHolderStrategy strategy;
  private final String key = "ai-transport-" + UUID.randomUUID();

  private SecurityStrategy(SecurityContextHolderStrategy strategy) {
    this.strategy = strategy;
  }

  static SecurityStrategy carry(SecurityContextHolderStrategy strategy) {
    SecurityStrategy carried = new SecurityStrategy(strategy);
    ThreadContext.PRIVATE.registerThreadLocalAccessor(carried);
    OPEN.add(carried);
    return carried;
  }

  /** On WebFlux no filter fills a strategy, so it gets the user of the static holder. */
  static ThreadContext addedTo(ThreadContext request) {
    return OPEN.isEmpty()
        ? request
        : request.get(
            () -> {
              OPEN.forEach(one -> one.setValue(SecurityContextHolder.getContext()));
              return new ThreadContext(ThreadContext.capture().own(), request.registered());
            });
  }

  @Override
  public Object key() {
    return key;
  }

  @Override
  public @Nullable SecurityContext getValue() {
    SecurityContext context = strategy.getContext();
    return context.getAuthentication() == null ? null : context;
  }

  @Override
  public void setValue(SecurityContext context) {
    strategy.setContext(context);
  }

  @Override
  public void setValue() {
    strategy.clearContext();
  }

  @Override
  public void close() {
    OPEN.remove(this);
    ThreadContext.PRIVATE.removeThreadLocalAccessor(key);
  }
}
