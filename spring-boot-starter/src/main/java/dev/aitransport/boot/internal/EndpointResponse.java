package dev.aitransport.boot.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.TransportException;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;

/** An HTTP response, as bytes so that the application's JSON settings cannot change it. */
record EndpointResponse(int status, MediaType type, String body, @Nullable HttpMethod allowed) {
  static EndpointResponse accepted() {
    return new EndpointResponse(202, MediaType.APPLICATION_JSON, "{}", null);
  }

  static EndpointResponse token(String jwt) {
    return new EndpointResponse(200, MediaType.TEXT_PLAIN, jwt, null);
  }

  static EndpointResponse only(HttpMethod method) {
    return new EndpointResponse(
        405, MediaType.APPLICATION_JSON, error(40500, 405, "Use " + method.name()), method);
  }

  static EndpointResponse refusal(TransportException cause) {
    int status = cause.code() == TransportException.CLOSED ? 503 : cause.statusCode();
    String body = error(cause.code(), status, String.valueOf(cause.getMessage()));
    return new EndpointResponse(status, MediaType.APPLICATION_JSON, body, null);
  }

  /** The shape of Ably's own errors. */
  private static String error(int code, int status, String message) {
    ObjectNode body = JsonNodeFactory.instance.objectNode();
    body.putObject("error").put("code", code).put("statusCode", status).put("message", message);
    return body.toString();
  }

  byte[] bytes() {
    return body.getBytes(UTF_8);
  }

  void addHeaders(HttpHeaders headers) {
    headers.setContentType(type);
    headers.setCacheControl("no-store");
    if (allowed != null) {
      headers.setAllow(Set.of(allowed));
    }
  }
}
