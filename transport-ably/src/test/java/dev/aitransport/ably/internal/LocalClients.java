package dev.aitransport.ably.internal;

import io.ably.lib.debug.DebugOptions;
import java.net.URI;

/** Keeps a test's own ably-java clients on loopback. */
public final class LocalClients {
  private LocalClients() {}

  public static void confine(DebugOptions options, URI server) {
    LocalOnly.apply(options, server);
  }
}
