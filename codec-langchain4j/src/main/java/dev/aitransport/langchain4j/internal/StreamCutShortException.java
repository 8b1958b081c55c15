package dev.aitransport.langchain4j.internal;

/** What a client is told when a response ends before the provider's last event. */
final class StreamCutShortException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  StreamCutShortException() {
    super("The model's stream ended without a finish reason");
  }
}
