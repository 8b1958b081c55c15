package dev.aitransport.local.internal;

import dev.aitransport.spi.TransportException;
import org.jspecify.annotations.Nullable;

/**
 * Who a client has proved to be.
 *
 * @param clientId null for an anonymous client, or {@link #ANYONE}
 */
record Identity(@Nullable String clientId, Capability capability, long expiresMillis) {
  static final String ANYONE = "*";
  static final long NEVER = Long.MAX_VALUE;
  static final Identity KEY_HOLDER = new Identity(ANYONE, Capability.EVERYTHING, NEVER);

  /** Returns the identity of a client that names itself when it connects or makes a request. */
  Identity claiming(@Nullable String claimed) {
    if (claimed == null || claimed.equals(clientId)) {
      return this;
    }
    if (!ANYONE.equals(clientId)) {
      throw new TransportException(
          ServerErrors.INCOMPATIBLE_CREDENTIALS, "The token was not issued for this clientId");
    }
    return new Identity(claimed, capability, expiresMillis);
  }

  /** Returns the client id that a message gets when it gives this one. */
  @Nullable String speakAs(@Nullable String given) {
    if (ANYONE.equals(clientId) && !ANYONE.equals(given)) {
      return given;
    }
    if (given != null && (given.equals(ANYONE) || !given.equals(clientId))) {
      throw new TransportException(
          ServerErrors.WRONG_CLIENT_ID,
          "A message's clientId must be the client's own; leave it out");
    }
    return clientId;
  }

  void require(String operation, String channel) {
    if (!capability.allows(operation, channel)) {
      throw lacking(operation, channel);
    }
  }

  /** Requires an operation's "any" or "own" form, and returns whether it is "any". */
  boolean requireChange(String operation, String channel) {
    if (capability.allows(operation + "-any", channel)) {
      return true;
    }
    require(operation + "-own", channel);
    if (clientId == null || clientId.equals(ANYONE)) {
      throw new TransportException(
          ServerErrors.CLIENT_ID_NEEDED, "The capability " + operation + "-own needs a clientId");
    }
    return false;
  }

  static TransportException lacking(String operation, String channel) {
    return new TransportException(
        TransportException.NOT_PERMITTED,
        "The token lacks the capability " + operation + " on the channel " + channel);
  }
}
