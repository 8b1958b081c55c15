package dev.aitransport.springai.internal;

import com.fasterxml.jackson.databind.JsonNode;
import org.jspecify.annotations.Nullable;

/** An error that a provider sent within its stream, and that Spring AI's client did not report. */
final class StreamErrorException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int SERVER_ERROR = 500;

  private final int status;

  StreamErrorException(JsonNode error, @Nullable Throwable cause) {
    super("The model's stream ended with the error " + error, cause);
    this.status = error.path("code").asInt(SERVER_ERROR);
  }

  int status() {
    return status;
  }
}
