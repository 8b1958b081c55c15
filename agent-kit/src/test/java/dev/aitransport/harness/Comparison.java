package dev.aitransport.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** One dialogue, played to one application twice: plain, and through a channel. */
public final class Comparison {
  private final Playing plain;
  private final Playing ours;

  Comparison(Playing plain, Playing ours) {
    this.plain = plain;
    this.ours = ours;
  }

  public static Comparison of(Application<?, ?> application, Dialogue dialogue) throws Exception {
    return new Comparison(
        Playing.plain(application, dialogue), Playing.onChannel(application, dialogue));
  }

  /** Returns a line for each difference in the requests and answers, apart from those allowed. */
  public List<String> differences(Set<AllowedDifference> allowed) {
    List<String> found = new ArrayList<>();
    ours.refusals().forEach(reason -> found.add("The provider refused us: " + reason));
    if (plain.requests().size() != ours.requests().size()) {
      found.add(
          "%d requests, but %d from us".formatted(plain.requests().size(), ours.requests().size()));
    }
    for (int i = 0; i < Math.min(plain.requests().size(), ours.requests().size()); i++) {
      ObjectNode theirs = plain.requests().get(i).deepCopy();
      ObjectNode mine = ours.requests().get(i).deepCopy();
      allowed.stream().sorted().forEach(difference -> difference.erase(theirs, mine));
      compare("request " + i + " ", theirs, mine, found);
    }
    // Where the provider refused the plain application, it has no answer to compare.
    boolean excused =
        !plain.refusals().isEmpty() && allowed.contains(AllowedDifference.TURN_TAKING);
    if (!excused && !plain.answers().equals(ours.answers())) {
      found.add("The answers are %s, but %s from us".formatted(plain.answers(), ours.answers()));
    }
    return found;
  }

  private static void compare(String path, JsonNode theirs, JsonNode mine, List<String> found) {
    if (theirs.isObject() && mine.isObject()) {
      Stream.concat(theirs.properties().stream(), mine.properties().stream())
          .map(Map.Entry::getKey)
          .distinct()
          .forEach(key -> compare(path + "/" + key, theirs.path(key), mine.path(key), found));
    } else if (theirs.isArray() && mine.isArray() && theirs.size() == mine.size()) {
      for (int i = 0; i < theirs.size(); i++) {
        compare(path + "/" + i, theirs.get(i), mine.get(i), found);
      }
    } else if (!theirs.equals(mine)) {
      found.add("%s is %s, but %s from us".formatted(path, theirs, mine));
    }
  }
}
