package dev.aitransport.spi.internal;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Our words for another library's failure. It rides as a suppressed exception, so that subscribers
 * and error mappers still get the failure itself. Its message is the fix, for the log.
 */
public final class Explanation extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String forReaders;

  public Explanation(String forReaders, String fix) {
    super(fix, null, false, false);
    this.forReaders = forReaders;
  }

  /** Returns the explanation of a failure or of one of its causes, or null. */
  public static @Nullable Explanation of(Throwable failure) {
    return Failures.withCauses(failure).stream()
        .flatMap(link -> Stream.of(link.getSuppressed()))
        .filter(Explanation.class::isInstance)
        .map(Explanation.class::cast)
        .findFirst()
        .orElse(null);
  }

  /** Returns the failure, which now carries this unless it was explained before. */
  public Throwable attachTo(Throwable failure) {
    if (of(failure) == null) {
      failure.addSuppressed(this);
    }
    return failure;
  }

  public String forReaders() {
    return forReaders;
  }
}
