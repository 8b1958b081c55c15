package dev.aitransport.langchain4j.internal;

import com.fasterxml.jackson.databind.JsonNode;

/** An error that a provider sent inside a stream, whole: the clients keep only its message. */
final class StreamErrorException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;

  StreamErrorException(JsonNode error) {
    super(error.toString());
    int code = error.path("code").asInt();
    boolean invalid = error.path("type").asText().equals("invalid_request_error");
    this.status = code >= 400 && code < 600 ? code : invalid ? 400 : 500;
  }

  /** Returns the HTTP status that such an error has before a stream begins. */
  int status() {
    return status;
  }
}
