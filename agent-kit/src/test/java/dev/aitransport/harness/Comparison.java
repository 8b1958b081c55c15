package dev.aitransport.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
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

  public static Comparison of(Deployment application, Dialogue dialogue) throws Exception {
    return of(application, dialogue.turns());
  }

  public static Comparison of(Deployment application, List<Dialogue.Turn> turns) throws Exception {
    return new Comparison(Playing.plain(application, turns), Playing.onChannel(application, turns));
  }

  /**
   * Returns a line for each difference in the requests and answers, apart from those allowed. Where
   * one of those mends a failure of the plain application, the comparison ends at that failure.
   */
  public List<String> differences(Set<AllowedDifference> allowed) {
    List<String> found = new ArrayList<>();
    if (ours.failure() != null) {
      found.add("We failed: " + ours.failure());
    }
    if (plain.failure() != null && allowed.stream().noneMatch(one -> one.mendsAFailure)) {
      found.add("The plain application failed: " + plain.failure());
    }
    int asked = plain.requests().size();
    if (plain.failure() == null
        ? asked != ours.requests().size()
        : asked > ours.requests().size()) {
      found.add("%d requests, but %d from us".formatted(asked, ours.requests().size()));
    }
    for (int i = 0; i < Math.min(asked, ours.requests().size()); i++) {
      compare("request " + i + " ", request(plain, i, allowed), request(ours, i, allowed), found);
    }
    for (int i = 0; i < Math.min(plain.answers().size(), ours.answers().size()); i++) {
      compare("answer " + i, answer(plain, i, allowed), answer(ours, i, allowed), found);
    }
    return found;
  }

  /** Returns the bodies that the provider got from us, to check that a feature was in play. */
  public List<String> ourRequests() {
    return ours.requests().stream().map(JsonNode::toString).toList();
  }

  private static JsonNode request(Playing playing, int index, Set<AllowedDifference> allowed) {
    ObjectNode request = playing.requests().get(index).deepCopy();
    allowed.stream().sorted().forEach(difference -> difference.erase(request));
    return request;
  }

  private static JsonNode answer(Playing playing, int index, Set<AllowedDifference> allowed) {
    String answer = playing.answers().get(index);
    for (AllowedDifference difference : allowed) {
      answer = difference.erase(answer);
    }
    return TextNode.valueOf(answer);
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
