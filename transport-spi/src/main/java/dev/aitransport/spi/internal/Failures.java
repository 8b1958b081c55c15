package dev.aitransport.spi.internal;

import dev.aitransport.spi.TransportException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;

/** Turns whatever a future or a callback threw into the library's own exception. */
public final class Failures {
  private static final int MAX_CAUSES = 16;

  private Failures() {}

  /** Returns a failure and its causes, up to a bound, since causes can form a circle. */
  public static List<Throwable> withCauses(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(MAX_CAUSES)
        .toList();
  }

  /** Strips the wrappers that futures add. */
  public static Throwable unwrap(Throwable thrown) {
    Throwable cause = thrown;
    while ((cause instanceof CompletionException || cause instanceof ExecutionException)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause;
  }

  /** Keeps one of ours, and wraps anything else by type only, as its text may quote a message. */
  public static TransportException of(Throwable thrown, int code, String doing) {
    Throwable cause = unwrap(thrown);
    return cause instanceof TransportException ours
        ? ours
        : new TransportException(code, doing + " failed with " + cause.getClass().getName(), cause);
  }
}
