package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Notices a silent run. It samples a few times in each timeout, so that a token costs no timer. */
final class StallWatch {
  private static final int CHECKS = 4;

  /** A count that changes while a run is alive, and whether it is quiet for a good reason. */
  record Sample(long progress, boolean awaitsTool) {}

  private final SessionSettings settings;
  private final Supplier<Sample> samples;
  private final Consumer<TransportException> onStall;
  // This object's lock guards these.
  private @Nullable Registration timer;
  private boolean closed;

  StallWatch(
      SessionSettings settings, Supplier<Sample> samples, Consumer<TransportException> onStall) {
    this.settings = settings;
    this.samples = samples;
    this.onStall = onStall;
  }

  void start() {
    checkLater(0, 0);
  }

  private synchronized void checkLater(long lastProgress, int quietChecks) {
    if (!closed) {
      timer =
          settings
              .scheduler()
              .schedule(
                  () -> check(lastProgress, quietChecks),
                  settings.stallTimeout().dividedBy(CHECKS));
    }
  }

  private void check(long lastProgress, int quietChecks) {
    Sample now = samples.get();
    int quiet = now.progress() != lastProgress || now.awaitsTool() ? 0 : quietChecks + 1;
    if (quiet < CHECKS) {
      checkLater(now.progress(), quiet);
    } else if (!isClosed()) {
      onStall.accept(
          new TransportException(
              TransportException.REPLY_FAILED,
              "The agent produced nothing for "
                  + settings.stallTimeout().toSeconds()
                  + " s; try again, or raise its stallTimeout"));
    }
  }

  private synchronized boolean isClosed() {
    return closed;
  }

  synchronized void close() {
    closed = true;
    if (timer != null) {
      timer.close();
    }
  }
}
