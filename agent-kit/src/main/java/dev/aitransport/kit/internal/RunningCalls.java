package dev.aitransport.kit.internal;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The ids of the calls whose tools are running in this process. A reply's encoder knows its loop
 * only by its events, and looks here to tell a slow tool from a stalled model. If two replies share
 * an id, a stall is at worst noticed later.
 */
final class RunningCalls {
  private static final Map<String, Integer> COUNTS = new ConcurrentHashMap<>();

  private RunningCalls() {}

  static void add(String callId) {
    COUNTS.merge(callId, 1, Integer::sum);
  }

  static void remove(String callId) {
    COUNTS.computeIfPresent(callId, (id, count) -> count == 1 ? null : count - 1);
  }

  static boolean contains(String callId) {
    return COUNTS.containsKey(callId);
  }
}
