package dev.aitransport.session.internal.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.session.internal.tree.Alternatives;
import dev.aitransport.session.internal.tree.Place;
import dev.aitransport.session.internal.tree.Shown;
import dev.aitransport.spi.internal.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells the agent of the choices on a screen that an input's ancestors do not imply. */
final class ShownBranches {
  /** Headers count towards the size of a message. */
  private static final int MAX_NAMED = 32;

  private static final int MAX_KEY_LENGTH = 64;

  private ShownBranches() {}

  /**
   * Returns the keys of the visible versions that are no ancestors of a new input, or null if there
   * are none, as in any conversation where people took turns.
   *
   * @param replaced what the input hides, with all that follows from it. Such an input does not
   *     follow the last message, which would show that versions that came later were not seen
   */
  static <P, M> @Nullable JsonNode beside(
      @Nullable Place<P, M> parent, @Nullable Place<P, M> replaced, List<Shown<P, M>> screen) {
    Set<Place<P, M>> implied = new HashSet<>(parent == null ? List.of() : parent.withAncestors());
    Set<Place<P, M>> hidden = new HashSet<>();
    List<String> keys = new ArrayList<>();
    for (Shown<P, M> shown : screen) {
      Place<P, M> place = shown.place();
      Alternatives versions = place.alternatives();
      if (place == replaced || hidden.contains(place.parent())) {
        hidden.add(place);
      } else if (versions != null
          && (versions.options().size() > 1 || replaced != null)
          && !implied.contains(place)) {
        keys.add(place.node().key());
      }
    }
    keys.removeIf(key -> key.length() > MAX_KEY_LENGTH);
    return keys.isEmpty()
        ? null
        : Json.MAPPER.valueToTree(keys.subList(Math.max(0, keys.size() - MAX_NAMED), keys.size()));
  }
}
