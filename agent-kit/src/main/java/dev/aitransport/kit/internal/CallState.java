package dev.aitransport.kit.internal;

import dev.aitransport.kit.Round;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Why a call has no result yet. */
enum CallState {
  /** Its arguments are arriving, or were cut short. */
  STREAMING("input-streaming"),
  /** It waits for the client, or the agent is running it. */
  WAITING("input-available"),
  APPROVAL_REQUESTED("approval-requested"),
  APPROVED("approved"),
  /** It was approved and an agent began to run it, so it must not run again. */
  STARTED("started");

  final String label;

  CallState(String label) {
    this.label = label;
  }

  /** Returns a call's state in one of a round's attributes, or null if it is not listed. */
  static @Nullable CallState of(Round round, String attribute, String callId) {
    if (round.attributes().get(attribute) instanceof Map<?, ?> states) {
      for (CallState state : values()) {
        if (state.label.equals(states.get(callId))) {
          return state;
        }
      }
    }
    return null;
  }
}
