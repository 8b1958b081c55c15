package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.TransportException;

/** Ably's error codes that only the server uses, and the form in which errors travel. */
final class ServerErrors {
  static final int INVALID_CHANNEL = 40010;
  static final int WRONG_CLIENT_ID = 40012;
  static final int INVALID_DATA = 40013;
  static final int ATTACHED_IN_ANOTHER_REGION = 40024;
  static final int INVALID_EXTRAS = 40032;
  static final int BAD_CREDENTIALS = 40101;
  static final int INCOMPATIBLE_CREDENTIALS = 40102;
  static final int STALE_REQUEST = 40104;
  static final int NONCE_REPLAYED = 40105;
  static final int CONNECTION_LIMIT = 40111;
  static final int TOKEN_EXPIRED = 40142;
  static final int TOKEN_UNRECOGNISED = 40143;
  static final int CLIENT_ID_NEEDED = 40166;
  static final int FORBIDDEN = 40300;
  static final int NOT_FOUND = 40400;
  static final int CONNECTION_RATE_LIMIT = 42911;
  static final int RESUME_FAILED = 80008;
  static final int NEW_CONNECTION_RATE = 80021;
  static final int MESSAGES_MISSED = 90003;
  static final int ATTACH_POINT_EXPIRED = 90008;
  static final int TOO_MANY_CHANNELS = 90010;
  static final int NEW_CHANNEL_RATE = 90021;

  private ServerErrors() {}

  static TransportException badRequest(String message) {
    return new TransportException(TransportException.BAD_REQUEST, message);
  }

  static TransportException tooLarge(int limit) {
    return new TransportException(
        TransportException.TOO_LARGE, "A frame or body may hold at most " + limit + " bytes");
  }

  static TransportException tokenExpired() {
    return new TransportException(TOKEN_EXPIRED, "The token has expired; get a new one");
  }

  static int status(TransportException error) {
    return switch (error.code()) {
      case RESUME_FAILED, MESSAGES_MISSED, ATTACH_POINT_EXPIRED, TOO_MANY_CHANNELS -> 400;
      case CONNECTION_LIMIT -> 403;
      default -> error.statusCode();
    };
  }

  /** Sets the {@code error} member of a frame or body. */
  static ObjectNode put(ObjectNode target, TransportException error) {
    target
        .putObject("error")
        .put("code", error.code())
        .put("statusCode", status(error))
        .put("message", error.getMessage());
    return target;
  }
}
