package dev.aitransport.session.internal.tree;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.StoredMessage;
import dev.aitransport.spi.internal.Wire;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Holds the latest version of each channel message, and sorts the messages into nodes. */
public final class Tree<P, M> {
  /** Sorts after every real serial, so that unconfirmed sends come last. */
  private static final String PENDING = "\uFFFFpending-";

  private static final int MAX_STRAYS = 1_000;
  private static final int MESSAGE_OVERHEAD = 1_024;

  /** A change to a node, with a delivery that a decoder can take as it is. */
  public record Applied(Node<?, ?> node, WireMessage delivery) {}

  private final class Entry {
    final StoredMessage message;
    @Nullable Node<P, M> node;
    @Nullable String eventId;
    long weight;

    Entry(StoredMessage message) {
      this.message = message;
    }
  }

  private final TreeRules<P, M> rules;
  private final long maxWeight;
  private final Map<String, Entry> entries = new HashMap<>();
  private final Map<Kind, Map<String, Node<P, M>>> nodes = new EnumMap<>(Kind.class);
  private final List<Node<P, M>> order = new ArrayList<>();
  private final Map<String, StoredMessage> inputsByEvent = new HashMap<>();
  private final Map<String, Set<String>> runIdsByTrigger = new HashMap<>();
  private final Map<String, Deque<Entry>> pendingByEvent = new HashMap<>();

  /** Messages that belong nowhere, remembered for a while in case a later version does. */
  private final Set<String> strays = new LinkedHashSet<>();

  private @Nullable Layout<P, M> layout;
  private @Nullable String oldestSerial;
  private String forgottenUpTo = "";
  private long weight;
  private long revision;
  private long pendingCount;

  public Tree(TreeRules<P, M> rules, long maxWeight) {
    this.rules = rules;
    this.maxWeight = maxWeight;
  }

  /** Takes a delivery. {@link #revision} moves unless it only made a stream grow. */
  public @Nullable Applied apply(WireMessage delivery) {
    Entry entry = entries.get(delivery.serial());
    Applied applied = entry == null ? add(delivery) : change(entry, delivery);
    if (weight > maxWeight) {
      forgetOldest();
    }
    return applied;
  }

  private @Nullable Applied add(WireMessage delivery) {
    StoredMessage message = new StoredMessage(delivery);
    if (delivery.extras().isEphemeral()) {
      Node<P, M> run = run(delivery.extras().transport().getOrDefault(Wire.RUN_ID, ""));
      return run != null && rules.trust().mayShow(message) && run.shows(message)
          ? new Applied(run, delivery)
          : null;
    }
    if (delivery.serial().compareTo(forgottenUpTo) <= 0) {
      return null;
    }
    oldestSerial =
        oldestSerial == null || delivery.serial().compareTo(oldestSerial) < 0
            ? delivery.serial()
            : oldestSerial;
    Entry entry = new Entry(message);
    entries.put(delivery.serial(), entry);
    place(entry);
    confirmPending(entry);
    return appliedWhole(entry);
  }

  private @Nullable Applied change(Entry entry, WireMessage delivery) {
    StoredMessage.Change change = entry.message.apply(delivery);
    if (change == StoredMessage.Change.NONE) {
      return null;
    }
    if (change == StoredMessage.Change.REPLACED) {
      unplace(entry);
      place(entry);
      return appliedWhole(entry);
    }
    weigh(
        entry,
        delivery.action() == WireMessage.Action.APPEND
            ? entry.weight + delivery.text().length()
            : weightOf(delivery));
    Node<P, M> node = entry.node;
    if (node == null) {
      return null;
    }
    node.grew(entry.message, delivery);
    if (layout != null && layout.isCopied(node)) {
      touch();
    }
    return new Applied(node, delivery);
  }

  private @Nullable Applied appliedWhole(Entry entry) {
    return entry.node == null ? null : new Applied(entry.node, entry.message.snapshot());
  }

  private void place(Entry entry) {
    StoredMessage message = entry.message;
    weigh(entry, weightOf(message.snapshot()));
    if (message.isDeleted()) {
      return;
    }
    boolean input = Wire.INPUT.equals(message.name());
    entry.eventId = input ? message.header(Wire.EVENT_ID) : null;
    if (entry.eventId != null && !isPending(message)) {
      inputsByEvent.merge(
          entry.eventId, message, (a, b) -> a.serial().compareTo(b.serial()) <= 0 ? a : b);
      touch();
    }
    Node<P, M> node = input ? nodeOfInput(message) : nodeOfAgentMessage(message);
    if (node != null) {
      entry.node = node;
      if (node.add(message) && layout != null && !layout.isCopied(node)) {
        revision++;
      } else {
        touch();
      }
    } else if (!input || message.header(Wire.REGENERATES) == null) {
      keepAsStray(entry);
    }
  }

  private @Nullable Node<P, M> nodeOfInput(StoredMessage message) {
    String runId = message.header(Wire.RUN_ID);
    String id = message.header(Wire.MESSAGE_ID);
    boolean fromUser = Wire.USER.equals(message.header(Wire.ROLE));
    if (runId != null) {
      return fromUser || Wire.ASSISTANT.equals(message.header(Wire.ROLE))
          ? obtain(Kind.RUN, runId)
          : null;
    }
    if (id != null && message.header(Wire.SUPERSEDES) != null) {
      return obtain(Kind.FORK, id);
    }
    return id != null && fromUser && message.header(Wire.REGENERATES) == null
        ? obtain(Kind.INPUT, id)
        : null;
  }

  private @Nullable Node<P, M> nodeOfAgentMessage(StoredMessage message) {
    String runId = message.header(Wire.RUN_ID);
    if (runId == null || !Trust.isForAgentsOnly(message) || !rules.trust().mayShow(message)) {
      return null;
    }
    String trigger =
        Wire.RUN_START.equals(message.name()) ? message.header(Wire.INPUT_MESSAGE_ID) : null;
    if (trigger != null) {
      runIdsByTrigger.computeIfAbsent(trigger, unused -> new LinkedHashSet<>(2)).add(runId);
    }
    return obtain(Kind.RUN, runId);
  }

  private Node<P, M> obtain(Kind kind, String key) {
    return nodesOf(kind)
        .computeIfAbsent(
            key,
            unused -> {
              Node<P, M> node = new Node<>(kind, key, rules);
              order.add(node);
              return node;
            });
  }

  private void keepAsStray(Entry entry) {
    StoredMessage message = entry.message;
    rules.reportStray(message);
    strays.add(message.serial());
    if (strays.size() > MAX_STRAYS) {
      drop(requireNonNull(entries.get(strays.iterator().next())));
    }
  }

  private void unplace(Entry entry) {
    strays.remove(entry.message.serial());
    if (entry.eventId != null) {
      inputsByEvent.remove(entry.eventId, entry.message);
    }
    Node<P, M> node = entry.node;
    if (node != null) {
      entry.node = null;
      node.remove(entry.message);
      if (node.log().isEmpty()) {
        nodesOf(node.kind()).remove(node.key());
      }
      touch();
    }
  }

  private void drop(Entry entry) {
    unplace(entry);
    weigh(entry, 0);
    entries.remove(entry.message.serial());
  }

  private void weigh(Entry entry, long newWeight) {
    weight += newWeight - entry.weight;
    entry.weight = newWeight;
  }

  private static long weightOf(WireMessage message) {
    long size = MESSAGE_OVERHEAD + Json.roughSize(message.data());
    for (String value : message.extras().codec().asMap().values()) {
      size += value.length();
    }
    return size;
  }

  /** Forgets a quarter at a time, as if it had expired, so that the sorting is rare. */
  private void forgetOldest() {
    for (String serial : entries.keySet().stream().sorted().toList()) {
      Entry entry = requireNonNull(entries.get(serial));
      if (weight <= maxWeight / 4 * 3 || isPending(entry.message)) {
        break;
      }
      drop(entry);
      forgottenUpTo = serial;
    }
    oldestSerial = forgottenUpTo;
    order.removeIf(node -> node.log().isEmpty());
    runIdsByTrigger.values().removeIf(runIds -> runIds.stream().allMatch(id -> run(id) == null));
    rules.skipped(
        new TransportException(
            TransportException.TOO_LARGE,
            "The conversation outgrew maxConversationBytes, so its oldest messages were forgotten"));
  }

  /** Shows an input's messages before they are published. Each goes when its echo comes. */
  public void addPending(
      String eventId, List<OutgoingMessage> messages, @Nullable String clientId) {
    for (OutgoingMessage outgoing : messages) {
      String serial = PENDING + String.format(Locale.ROOT, "%019d", pendingCount++);
      Entry entry =
          new Entry(
              new StoredMessage(
                  new WireMessage(
                      WireMessage.Action.CREATE,
                      serial,
                      new WireMessage.Version(serial, 0, null),
                      0,
                      clientId,
                      outgoing.name(),
                      outgoing.data(),
                      outgoing.extras())));
      pendingByEvent.computeIfAbsent(eventId, unused -> new ArrayDeque<>()).add(entry);
      entries.put(serial, entry);
      place(entry);
    }
  }

  private void confirmPending(Entry echo) {
    Deque<Entry> pending = echo.eventId == null ? null : pendingByEvent.get(echo.eventId);
    if (pending != null) {
      drop(pending.removeFirst());
      if (pending.isEmpty()) {
        pendingByEvent.remove(echo.eventId);
      }
    }
  }

  public void removePending(String eventId) {
    Deque<Entry> pending = pendingByEvent.remove(eventId);
    if (pending != null) {
      pending.forEach(this::drop);
    }
  }

  static boolean isPending(StoredMessage message) {
    return message.serial().startsWith(PENDING);
  }

  /** Notes that the structure may have changed. */
  public void touch() {
    revision++;
    layout = null;
  }

  public long revision() {
    return revision;
  }

  /** Returns the links between nodes. Call it before reading any node's messages. */
  public Layout<P, M> layout() {
    if (layout == null) {
      order.removeIf(node -> node.log().isEmpty());
      order.sort(
          Comparator.comparing(node -> Objects.requireNonNullElse(node.facts().firstSerial(), "")));
      layout = new Layout<>(this, order);
    }
    return layout;
  }

  /** Returns whether an earlier layout still stands, without working out a new one. */
  public boolean hasLayout(@Nullable Layout<P, M> earlier) {
    return earlier != null && earlier == layout;
  }

  public @Nullable Node<P, M> run(String runId) {
    return nodesOf(Kind.RUN).get(runId);
  }

  public @Nullable Node<P, M> node(Kind kind, String key) {
    return nodesOf(kind).get(key);
  }

  /** Returns whether the user message that this delivery is part of is already here. */
  public boolean hasInput(WireMessage delivery) {
    return node(Kind.INPUT, delivery.extras().transport().getOrDefault(Wire.MESSAGE_ID, ""))
        != null;
  }

  /** Returns the first run that was started for the input with this message id. */
  public @Nullable Node<P, M> runStartedFor(String messageId) {
    Node<P, M> first = null;
    for (String runId : runIdsByTrigger.getOrDefault(messageId, Set.of())) {
      Node<P, M> run = run(runId);
      if (run != null
          && run.facts().isStarted()
          && messageId.equals(run.facts().origin(Wire.INPUT_MESSAGE_ID))
          && (first == null || startSerial(run).compareTo(startSerial(first)) < 0)) {
        first = run;
      }
    }
    return first;
  }

  private static String startSerial(Node<?, ?> run) {
    return run.facts().openings().get(0).serial();
  }

  public @Nullable StoredMessage input(String eventId) {
    return inputsByEvent.get(eventId);
  }

  public @Nullable StoredMessage message(String serial) {
    Entry entry = entries.get(serial);
    return entry == null ? null : entry.message;
  }

  public @Nullable String oldestSerial() {
    return oldestSerial;
  }

  public boolean hasForgotten() {
    return !forgottenUpTo.isEmpty();
  }

  /** Returns a number that the count of nodes does not exceed. */
  public int size() {
    return order.size();
  }

  private Map<String, Node<P, M>> nodesOf(Kind kind) {
    return nodes.computeIfAbsent(kind, unused -> new HashMap<>());
  }
}
