package dev.aitransport.boot.internal;

import dev.aitransport.spi.TransportException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Prints why the start failed in place of a stack trace. The message says what to do. */
public final class SetupFailureAnalyzer extends AbstractFailureAnalyzer<TransportException> {
  @Override
  protected FailureAnalysis analyze(Throwable failure, TransportException cause) {
    return new FailureAnalysis("AI Transport cannot start. " + cause.getMessage(), null, cause);
  }
}
