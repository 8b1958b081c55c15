package dev.aitransport.local;

/** The local server's counters at one moment. Totals run from its start. */
public interface ServerStats {
  /** Returns how many realtime connections are open. */
  long connections();

  /** Returns how many channels are attached, counted once for each connection. */
  long attachedChannels();

  /** Returns how many messages were created. */
  long publishes();

  /** Returns how many appends were applied. */
  long appends();

  /** Returns how many updates and deletes were applied. */
  long updates();

  /** Returns publishes, appends and updates together. */
  default long messages() {
    return publishes() + appends() + updates();
  }

  /** Returns the bytes of name, data and extras in all those messages. */
  long bytes();

  /** Returns how many appends a fault or a limit refused. */
  long refusedAppends();

  /** Returns how often a rate limit refused a write, a delivery, a connection or a channel. */
  long rateLimited();

  /** Returns how many REST requests arrived. */
  long httpRequests();
}
