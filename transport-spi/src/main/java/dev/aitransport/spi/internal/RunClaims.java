package dev.aitransport.spi.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** What a tool loop needs of its run to do a piece of work at most once. */
public interface RunClaims {
  /** Gives the keys that nobody had claimed, once the channel and any store hold this claim. */
  CompletableFuture<Set<String>> claim(Set<String> keys);

  /** Returns what claimed work came to, for another attempt at the reply in this process. */
  Map<String, JsonNode> outcomes();

  /**
   * Returns the run as it acts for whoever approved a piece of work.
   *
   * @param isApproved says whether the run's messages, in the codec's type, show the approval
   */
  RunIdentity approverOf(Predicate<List<?>> isApproved);
}
