package dev.aitransport.session.internal.tree;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which versions a screen shows beside an input's ancestors: how a view says it, and its reading.
 */
public final class ShownBranches {
  /** Headers count towards the size of a message. */
  private static final int MAX_NAMED = 32;

  private static final int MAX_KEY_LENGTH = 64;

  private ShownBranches() {}

  /**
   * Returns the headers for a new input. There are none if the screen shows only its ancestors, as
   * in any conversation where people took turns.
   *
   * @param replaced what the input hides, with all that follows from it
   */
  public static <P, M> Headers describe(
      TreeLayout<P, M> layout,
      Map<String, String> selection,
      @Nullable String parentId,
      @Nullable NodeLinks<P, M> replaced) {
    Set<NodeLinks<P, M>> implied = new HashSet<>();
    boolean showsMore = false;
    String followed = parentId;
    for (NodeLinks<P, M> place = layout.placeOfMessage(parentId);
        place != null;
        place = place.parent) {
      implied.add(place);
      showsMore |= place != replaced && !isLast(followed, place);
      followed = place.parentId;
    }
    Set<NodeLinks<P, M>> hidden = new HashSet<>();
    List<String> keys = new ArrayList<>();
    for (VisibleNode<P, M> shown : VisibleNode.all(layout, selection)) {
      NodeLinks<P, M> place = shown.place();
      if (implied.contains(place)) {
        continue;
      }
      if (place == replaced || hidden.contains(place.parent)) {
        hidden.add(place);
        continue;
      }
      showsMore = true;
      if (place.alternatives != null && place.alternatives.options().size() > 1) {
        keys.add(place.node.key());
      }
    }
    selection.forEach(
        (group, option) -> {
          if (option.equals(Alternatives.REST_OF_RUN)) {
            keys.add(group);
          }
        });
    keys.removeIf(key -> key.length() > MAX_KEY_LENGTH);
    List<String> named = keys.subList(Math.max(0, keys.size() - MAX_NAMED), keys.size());
    return showsMore
        ? Headers.EMPTY
            .with(WireNames.SEEN_UP_TO, newestSerial(layout))
            .withJson(
                WireNames.SHOWN_BRANCHES, named.isEmpty() ? null : Json.MAPPER.valueToTree(named))
        : Headers.EMPTY;
  }

  private static boolean isLast(@Nullable String messageId, NodeLinks<?, ?> place) {
    Collection<String> ids = place.node.messageIds();
    return ids.size() == 1
        || !ids.contains(messageId)
        || List.copyOf(ids).indexOf(messageId) == ids.size() - 1;
  }

  private static String newestSerial(TreeLayout<?, ?> layout) {
    return layout.places().stream()
        .map(NodeLinks::serial)
        .filter(serial -> !PendingInputs.isPending(serial))
        .reduce("", (older, newer) -> newer);
  }

  /**
   * Returns the choices of the screen from which a run was asked for, as far as they can be told.
   */
  static <P, M> Map<String, String> read(
      TreeLayout<P, M> layout, Headers request, NodeLinks<P, M> run) {
    Set<String> named = new HashSet<>();
    JsonNode listed = request.getJson(WireNames.SHOWN_BRANCHES);
    if (listed != null) {
      listed.forEach(key -> named.add(key.asText()));
    }
    String seen = seenUpTo(layout, request, run);
    Map<String, String> selection = new HashMap<>();
    Map<String, Rank> ranks = new HashMap<>();
    for (NodeLinks<P, M> place : layout.places()) {
      Alternatives group = place.alternatives;
      if (group == null || group.options().size() == 1) {
        continue;
      }
      if (group.options().get(0).equals(Alternatives.REST_OF_RUN)
          && selection.putIfAbsent(group.key(), Alternatives.REST_OF_RUN) == null) {
        ranks.put(
            group.key(), Rank.of(named.contains(group.key()), requireNonNull(place.parent), seen));
      }
      Rank rank = Rank.of(named.contains(place.node.key()), place, seen);
      if (place.askedAt.compareTo(run.askedAt) <= 0
          && rank.compareTo(ranks.getOrDefault(group.key(), Rank.UNSEEN)) >= 0) {
        ranks.put(group.key(), rank);
        selection.put(group.key(), place.node.key());
      }
    }
    selection.putAll(VisibleNode.selectionFor(layout, run));
    return selection;
  }

  /**
   * The JavaScript SDK does not say. But a new question follows the last message on its screen, and
   * of a regenerate only what is above its answer matters.
   */
  private static <P, M> String seenUpTo(
      TreeLayout<P, M> layout, Headers request, NodeLinks<P, M> run) {
    String lastId =
        request.getOrDefault(WireNames.REGENERATES, String.valueOf(request.get(WireNames.PARENT)));
    NodeLinks<P, M> last =
        request.get(WireNames.FORK_OF) == null ? layout.placeOfMessage(lastId) : null;
    return request.getOrDefault(WireNames.SEEN_UP_TO, last == null ? run.askedAt : last.serial());
  }

  /** How likely a version is to have been showing; among equals it is the newest. */
  private enum Rank {
    UNSEEN,
    SEEN,
    NAMED;

    static Rank of(boolean named, NodeLinks<?, ?> place, String seen) {
      return named ? NAMED : place.serial().compareTo(seen) <= 0 ? SEEN : UNSEEN;
    }
  }
}
