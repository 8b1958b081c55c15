package dev.aitransport.boot;

import dev.aitransport.session.SessionOptions;

/** A bean that adjusts the agent's options, after the properties and metrics have been applied. */
@FunctionalInterface
public interface SessionOptionsCustomizer {
  /**
   * Changes the options. Several customizers are called in their beans' order. The properties on
   * who may speak, cancel and answer apply beside any list or hook that is set here.
   */
  void customize(SessionOptions.Builder options);
}
