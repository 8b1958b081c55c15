package dev.aitransport.spi;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The one failure type of this library: a numeric code, and a message that says what to do. */
public final class TransportException extends RuntimeException {
  /** The request was malformed. */
  public static final int BAD_REQUEST = 40000;

  /** An argument, or the order of calls, was wrong. */
  public static final int INVALID_ARGUMENT = 40003;

  /** A message or value is larger than allowed. */
  public static final int TOO_LARGE = 40009;

  /** The work was cancelled. */
  public static final int CANCELLED = 40033;

  /** The caller lacks a capability or permission. */
  public static final int NOT_PERMITTED = 40160;

  /** An approval or a tool's result came when its question no longer stood, and ran nothing. */
  public static final int TOO_LATE = 40900;

  /** An unexpected failure; the outcome of a write is unknown. */
  public static final int INTERNAL = 50000;

  /** No answer came in time; the outcome of a write is unknown. */
  public static final int TIMEOUT = 50003;

  /** The channel's namespace does not allow updates and appends. */
  public static final int APPENDS_DISABLED = 93002;

  /** A stream could not be repaired after a failed append. */
  public static final int REPAIR_FAILED = 104000;

  /** Subscribing, or handling a received message, failed. */
  public static final int SUBSCRIPTION_FAILED = 104001;

  /** An application callback threw. */
  public static final int CALLBACK_FAILED = 104002;

  /** The start or end of a run or step could not be published. */
  public static final int LIFECYCLE_FAILED = 104003;

  /** The session or channel is closed. */
  public static final int CLOSED = 104004;

  /** An input could not be published, or the agent could not be invoked. */
  public static final int SEND_FAILED = 104005;

  /** Messages may have been missed. */
  public static final int CONTINUITY_LOST = 104006;

  /** The channel is not attached. */
  public static final int NOT_ATTACHED = 104007;

  /** The source of a reply, or its publishing, failed. */
  public static final int REPLY_FAILED = 104008;

  /** An input or a run did not appear in time. */
  public static final int NOT_FOUND = 104010;

  /** History could not be fetched. */
  public static final int HISTORY_FAILED = 104011;

  private static final int NEW_CONNECTION_RATE = 80021;
  private static final int NEW_CHANNEL_RATE = 90021;
  private static final Set<Integer> FATAL_RATE_LIMITS = Set.of(42920, 42921, 42924);
  private static final long serialVersionUID = 1L;

  private final int code;

  /** Creates a failure with one of this class's codes, or any other of Ably's. */
  public TransportException(int code, String message) {
    this(code, message, null);
  }

  /** Creates a failure that another one caused. */
  public TransportException(int code, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.code = code;
  }

  /** Returns Ably's numeric error code. */
  public int code() {
    return code;
  }

  /** Returns the HTTP status that goes with the code. */
  public int statusCode() {
    if (code == TOO_LARGE) {
      return 413;
    }
    if (code == APPENDS_DISABLED) {
      return 400;
    }
    if (code == NEW_CONNECTION_RATE || code == NEW_CHANNEL_RATE) {
      return 429;
    }
    return code >= 10000 && code < 60000 ? code / 100 : 500;
  }

  /** Returns whether the same call may succeed later: rate limits, outages and lost connections. */
  public boolean isRetryable() {
    boolean rateLimited = statusCode() == 429 && !FATAL_RATE_LIMITS.contains(code);
    return rateLimited || code / 10000 == 5 || code / 10000 == 8 || code == NOT_ATTACHED;
  }
}
