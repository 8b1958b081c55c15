package dev.aitransport.langchain4j.internal;

import dev.langchain4j.observability.api.AiServiceListenerRegistrar;
import dev.langchain4j.observability.api.event.AiServiceErrorEvent;
import dev.langchain4j.observability.api.event.AiServiceEvent;
import dev.langchain4j.observability.api.listener.AiServiceListener;
import java.util.function.BooleanSupplier;

/** A service's listeners, who need not hear again of the rounds before a suspension. */
final class MutedListeners implements AiServiceListenerRegistrar {
  private final AiServiceListenerRegistrar listeners;
  private final BooleanSupplier muted;

  MutedListeners(AiServiceListenerRegistrar listeners, BooleanSupplier muted) {
    this.listeners = listeners;
    this.muted = muted;
  }

  @Override
  public <T extends AiServiceEvent> void fireEvent(T event) {
    if (!muted.getAsBoolean() || event instanceof AiServiceErrorEvent) {
      listeners.fireEvent(event);
    }
  }

  @Override
  public <T extends AiServiceEvent> void register(AiServiceListener<T> listener) {
    listeners.register(listener);
  }

  @Override
  public <T extends AiServiceEvent> void unregister(AiServiceListener<T> listener) {
    listeners.unregister(listener);
  }

  @Override
  public void shouldThrowExceptionOnEventError(boolean should) {
    listeners.shouldThrowExceptionOnEventError(should);
  }
}
