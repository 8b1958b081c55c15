package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.HookGuard;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Explanation;
import dev.aitransport.spi.internal.Utf8;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns a failure into what readers may be told of it. */
final class FailureWording {
  static final String UNEXPLAINED = "The agent could not finish this reply; try again";

  private static final int MAX_BYTES = 1_000;

  private FailureWording() {}

  static CompletableFuture<TransportException> of(
      Throwable cause, SessionSettings settings, HookGuard callbacks) {
    Function<Throwable, String> mapper = settings.errorMapper();
    if (mapper == null) {
      return CompletableFuture.completedFuture(
          withText(cause, cause instanceof TransportException ? cause.getMessage() : null));
    }
    return settings
        .callOut(
            () -> CompletableFuture.completedFuture(withText(cause, mapper.apply(cause))),
            TransportException.CALLBACK_FAILED,
            "The error mapper")
        .exceptionally(
            thrown -> {
              callbacks.warn("The error mapper failed", thrown);
              return withText(cause, null);
            });
  }

  private static TransportException withText(Throwable cause, @Nullable String given) {
    Explanation known = Explanation.of(cause);
    String text =
        Utf8.wellFormed(
            Objects.requireNonNullElse(given, known == null ? UNEXPLAINED : known.forReaders()));
    int code =
        cause instanceof TransportException ours ? ours.code() : TransportException.REPLY_FAILED;
    return new TransportException(code, text.substring(0, Utf8.fit(text, 0, MAX_BYTES)), cause);
  }
}
