package dev.aitransport.springai.internal;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Tells of a set-up that cannot work as it does without the agent, once for each process. */
final class Warnings {
  private static final System.Logger LOG = System.getLogger(Warnings.class.getPackageName());
  private static final Set<String> GIVEN = ConcurrentHashMap.newKeySet();

  private Warnings() {}

  /** The text must hold nothing of a conversation, since it is kept. */
  static void once(String text) {
    once(text, null);
  }

  static void once(String text, @Nullable Throwable cause) {
    if (GIVEN.add(text)) {
      LOG.log(System.Logger.Level.WARNING, text, cause);
    }
  }
}
