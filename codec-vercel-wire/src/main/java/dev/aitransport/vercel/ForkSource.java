package dev.aitransport.vercel;

import dev.aitransport.spi.CodecMessage;
import dev.aitransport.vercel.UIInput.ForkSeed;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The messages of a superseded run, from which a fork takes its copies. */
final class ForkSource {
  private final List<CodecMessage<UIMessage>> originals;

  ForkSource(List<CodecMessage<UIMessage>> originals) {
    this.originals = originals;
  }

  /**
   * Returns the copies, under the ids that the seed gives them. They end with the last message that
   * the seed names, since the run may have grown after its sender saw it. A seed cannot reorder
   * them, leave one out or add one.
   *
   * @param target the codec message id of the answer, which the call's message gets by default
   */
  List<CodecMessage<UIMessage>> copies(@Nullable ForkSeed seed, String target, String toolCallId) {
    Map<String, Queue<String>> named = copyIdsByMessageId(seed);
    Map<Integer, String> ids = new HashMap<>();
    int holder = -1;
    for (int i = 0; i < originals.size(); i++) {
      UIMessage message = originals.get(i).message();
      Queue<String> candidates = named.get(message.id());
      if (candidates != null && !candidates.isEmpty()) {
        ids.put(i, candidates.remove());
      }
      if (message.toolCalls().stream().anyMatch(call -> call.toolCallId().equals(toolCallId))) {
        holder = i;
      }
    }
    if (holder >= 0 && !ids.containsValue(target)) {
      ids.put(holder, target);
    }
    int last = ids.keySet().stream().max(Integer::compare).orElse(-1);
    Set<String> taken = new HashSet<>(ids.values());
    List<CodecMessage<UIMessage>> copies = new ArrayList<>();
    for (int i = 0; i <= last; i++) {
      String id = ids.get(i);
      copies.add(
          new CodecMessage<>(
              id != null ? id : unusedId(target + "/" + i, taken), originals.get(i).message()));
    }
    return copies;
  }

  private static String unusedId(String wanted, Set<String> taken) {
    String id = wanted;
    for (int n = 1; !taken.add(id); n++) {
      id = wanted + "/" + n;
    }
    return id;
  }

  /** An agent may give several messages of a run the same id, so each has a queue. */
  private static Map<String, Queue<String>> copyIdsByMessageId(@Nullable ForkSeed seed) {
    Map<String, Queue<String>> named = new HashMap<>();
    Set<String> seen = new HashSet<>();
    for (ForkSeed.Copy copy : seed == null ? List.<ForkSeed.Copy>of() : seed.messages()) {
      if (seen.add(copy.codecMessageId())) {
        named
            .computeIfAbsent(copy.message().id(), id -> new ArrayDeque<>())
            .add(copy.codecMessageId());
      }
    }
    return named;
  }
}
