package dev.aitransport.boot;

import java.util.Optional;

/**
 * Decides who may use a conversation. Both endpoints ask the application's bean of this type, and
 * refuse everyone if there is none.
 */
@FunctionalInterface
public interface ChannelAuthorizer {
  /**
   * Returns the Ably client id that the caller has on this channel, or empty to refuse with 403.
   * Whoever is let in can read the whole conversation and write to it. This method may block.
   * Anything that it throws goes to the application's own error handling.
   */
  Optional<String> authorize(Caller caller, String channel);
}
