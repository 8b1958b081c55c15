package dev.aitransport.langchain4j.internal;

import dev.aitransport.langchain4j.LangChain4jAgent;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Names a fault of the application's set-up, which every turn would otherwise log again. */
final class Warnings {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());
  private static final Set<String> GIVEN = ConcurrentHashMap.newKeySet();

  private Warnings() {}

  /** The text is kept, so it may name classes and tools but nothing that a user said. */
  static void once(String text) {
    if (GIVEN.add(text)) {
      LOG.log(System.Logger.Level.WARNING, text);
    }
  }
}
