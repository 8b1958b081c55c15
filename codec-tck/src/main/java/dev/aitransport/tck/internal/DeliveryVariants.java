package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The other forms in which a channel may deliver the same traffic. */
final class DeliveryVariants {
  private DeliveryVariants() {}

  static List<WireMessage> concat(List<WireMessage> first, List<WireMessage> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** Delivers some earlier stretches again, as a resumed connection does. */
  static List<WireMessage> withRepeats(List<WireMessage> live, TrialChoices choices) {
    List<WireMessage> repeated = new ArrayList<>();
    for (int end = 1; end <= live.size(); end++) {
      repeated.add(live.get(end - 1));
      if (!choices.flip()) {
        repeated.addAll(live.subList(Math.max(0, end - 1 - choices.below(5)), end));
      }
    }
    return repeated;
  }

  /** Merges some appends with the next change to their message, the close included. */
  static List<WireMessage> withMerges(List<WireMessage> live, TrialChoices choices) {
    List<WireMessage> merged = new ArrayList<>();
    for (WireMessage next : live) {
      int last = merged.size() - 1;
      if (next.action() == Action.APPEND
          && merged.get(last).action() != Action.CREATE
          && merged.get(last).serial().equals(next.serial())
          && !choices.flip()) {
        WireMessage earlier = merged.get(last);
        merged.set(last, as(earlier.action(), earlier.name(), earlier.text() + next.text(), next));
      } else {
        merged.add(next);
      }
    }
    return merged;
  }

  /** Delivers some appends as the whole message. */
  static List<WireMessage> withWholeUpdates(List<WireMessage> live, TrialChoices choices) {
    Map<String, String> texts = new HashMap<>();
    List<WireMessage> delivered = new ArrayList<>();
    for (WireMessage next : live) {
      String text = track(texts, next);
      boolean whole = next.action() == Action.APPEND && !choices.flip();
      delivered.add(whole ? as(Action.UPDATE, WireNames.OUTPUT, text, next) : next);
    }
    return delivered;
  }

  /** Applies a delivery to the texts by serial, and returns its message's whole text. */
  static String track(Map<String, String> texts, WireMessage next) {
    String before = next.action() == Action.APPEND ? texts.getOrDefault(next.serial(), "") : "";
    String text = before + next.text();
    texts.put(next.serial(), text);
    return text;
  }

  static WireMessage withExtras(WireMessage message, Extras extras) {
    return copy(message, message.action(), message.name(), message.data(), extras);
  }

  private static WireMessage as(
      Action action, @Nullable String name, String text, WireMessage latest) {
    return copy(latest, action, name, TextNode.valueOf(text), latest.extras());
  }

  private static WireMessage copy(
      WireMessage of, Action action, @Nullable String name, JsonNode data, Extras extras) {
    return new WireMessage(
        action, of.serial(), of.version(), of.timestamp(), of.clientId(), name, data, extras);
  }
}
