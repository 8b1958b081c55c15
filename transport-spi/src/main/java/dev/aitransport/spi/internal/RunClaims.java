package dev.aitransport.spi.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** What a tool loop needs of its run to do a piece of work at most once. */
public interface RunClaims {
  /** Gives the keys that nobody had claimed, once the channel and any store hold this claim. */
  CompletableFuture<Set<String>> claim(Set<String> keys);

  /** Returns what claimed work came to, for another attempt at the reply in this process. */
  Map<String, JsonNode> outcomes();
}
