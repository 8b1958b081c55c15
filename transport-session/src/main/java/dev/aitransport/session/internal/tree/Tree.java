package dev.aitransport.session.internal.tree;

import static java.util.Objects.requireNonNull;

import dev.aitransport.session.internal.tree.Node.Kind;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the latest version of each channel message, and sorts the messages into nodes. */
public final class Tree<P, M> {
  private static final int MAX_STRAYS = 1_000;

  /** A change to a node, with a delivery that a decoder can take as it is. */
  public record Applied(Node<?, ?> node, WireMessage delivery) {}

  private final class Entry {
    final LatestVersion message;
    @Nullable Node<P, M> node;
    @Nullable Runnable unindex;
    long weight;

    Entry(LatestVersion message) {
      this.message = message;
    }
  }

  private final TreeRules<P, M> rules;
  private final Map<String, Entry> entries = new HashMap<>();
  private final Map<Kind, Map<String, Node<P, M>>> nodes = new EnumMap<>(Kind.class);
  private final List<Node<P, M>> order = new ArrayList<>();
  private final InputIndex inputs = new InputIndex();
  private final Map<String, Set<String>> runIdsByTrigger = new HashMap<>();
  private final PendingInputs pending = new PendingInputs();

  /** Messages that belong nowhere, remembered for a while in case a later version does. */
  private final Set<String> strays = new LinkedHashSet<>();

  private @Nullable TreeLayout<P, M> layout;
  private @Nullable String oldestSerial;
  private String forgottenUpTo = "";
  private long weight;
  private long revision;

  public Tree(TreeRules<P, M> rules) {
    this.rules = rules;
  }

  /** Takes a delivery. {@link #revision} moves unless it only made a stream grow. */
  public @Nullable Applied apply(WireMessage delivery) {
    Entry entry = entries.get(delivery.serial());
    return entry == null ? add(delivery) : change(entry, delivery);
  }

  private @Nullable Applied add(WireMessage delivery) {
    LatestVersion message = new LatestVersion(delivery);
    if (delivery.extras().isEphemeral()) {
      Node<P, M> run = run(delivery.extras().transport().getOrDefault(WireNames.RUN_ID, ""));
      return run != null && rules.trust().mayShow(message) && run.shows(message)
          ? new Applied(run, delivery)
          : null;
    }
    if (delivery.serial().compareTo(forgottenUpTo) <= 0) {
      inputs.forgot(message);
      dropPending(
          WireNames.INPUT.equals(message.name()) ? message.header(WireNames.EVENT_ID) : null);
      return null;
    }
    oldestSerial =
        oldestSerial == null || delivery.serial().compareTo(oldestSerial) < 0
            ? delivery.serial()
            : oldestSerial;
    Entry entry = new Entry(message);
    entries.put(delivery.serial(), entry);
    place(entry);
    if (WireNames.INPUT.equals(message.name())) {
      dropPending(message.header(WireNames.EVENT_ID));
    }
    return appliedWhole(entry);
  }

  private @Nullable Applied change(Entry entry, WireMessage delivery) {
    LatestVersion.Change change = entry.message.apply(delivery);
    if (change == LatestVersion.Change.NONE) {
      return null;
    }
    if (change == LatestVersion.Change.REPLACED) {
      unplace(entry);
      place(entry);
      return appliedWhole(entry);
    }
    weigh(
        entry,
        delivery.action() == WireMessage.Action.APPEND
            ? entry.weight + HeapEstimate.ofAppended(delivery.text())
            : HeapEstimate.of(delivery));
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
    LatestVersion message = entry.message;
    weigh(entry, HeapEstimate.of(message.snapshot()));
    inputs.askers().note(message);
    if (message.isDeleted()) {
      return;
    }
    boolean input = WireNames.INPUT.equals(message.name());
    boolean refusal = isTrusted(message) && NodeState.isRefusal(message);
    if ((input && !PendingInputs.isPending(message))
        || (refusal && !WireNames.RUN_START.equals(message.name()))) {
      entry.unindex = inputs.add(message);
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
    } else if (!input || message.header(WireNames.REGENERATES) == null) {
      keepAsStray(entry, !refusal);
    }
  }

  private @Nullable Node<P, M> nodeOfInput(LatestVersion message) {
    String runId = message.header(WireNames.RUN_ID);
    String id = message.header(WireNames.MESSAGE_ID);
    boolean fromUser = WireNames.USER.equals(message.header(WireNames.ROLE));
    if (runId != null) {
      return fromUser || WireNames.ASSISTANT.equals(message.header(WireNames.ROLE))
          ? obtain(Kind.RUN, runId)
          : null;
    }
    if (id != null && message.header(WireNames.SUPERSEDES) != null) {
      return obtain(Kind.FORK, id);
    }
    return id != null && fromUser && message.header(WireNames.REGENERATES) == null
        ? obtain(Kind.INPUT, id)
        : null;
  }

  private @Nullable Node<P, M> nodeOfAgentMessage(LatestVersion message) {
    boolean refusal = NodeState.isRefusal(message);
    String runId = message.header(refusal ? WireNames.REFUSED_RUN : WireNames.RUN_ID);
    if (runId == null || !isTrusted(message)) {
      return null;
    }
    String trigger =
        WireNames.RUN_START.equals(message.name()) && !refusal
            ? message.header(WireNames.INPUT_MESSAGE_ID)
            : null;
    if (trigger != null) {
      runIdsByTrigger.computeIfAbsent(trigger, unused -> new LinkedHashSet<>(2)).add(runId);
    }
    return obtain(Kind.RUN, runId);
  }

  private boolean isTrusted(LatestVersion message) {
    return Trust.isForAgentsOnly(message) && rules.trust().mayShow(message);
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

  private void keepAsStray(Entry entry, boolean unexpected) {
    LatestVersion message = entry.message;
    if (unexpected) {
      rules.reportStray(message);
    }
    strays.add(message.serial());
    if (strays.size() > MAX_STRAYS) {
      drop(requireNonNull(entries.get(strays.iterator().next())));
    }
  }

  private void unplace(Entry entry) {
    strays.remove(entry.message.serial());
    if (entry.unindex != null) {
      entry.unindex.run();
      entry.unindex = null;
      touch();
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

  /** Returns the heap that the tree takes, by {@link HeapEstimate}. */
  public long weight() {
    return weight;
  }

  /**
   * Forgets the oldest messages, as if they had expired, until the rest weigh no more than this.
   */
  public void forgetDownTo(long target) {
    for (String serial : entries.keySet().stream().sorted().toList()) {
      Entry entry = requireNonNull(entries.get(serial));
      if (weight <= target || PendingInputs.isPending(entry.message)) {
        break;
      }
      inputs.forgot(entry.message);
      drop(entry);
      forgetUpTo(serial);
    }
    order.removeIf(node -> node.log().isEmpty());
    runIdsByTrigger.values().removeIf(runIds -> runIds.stream().allMatch(id -> run(id) == null));
  }

  /** Forgets a message and all that is older, so that no gap is left in what is held. */
  public void forgetThrough(String last) {
    entries.values().stream()
        .filter(entry -> entry.message.serial().compareTo(last) <= 0)
        .toList()
        .forEach(this::drop);
    forgetUpTo(last);
  }

  private void forgetUpTo(String serial) {
    forgottenUpTo = serial.compareTo(forgottenUpTo) > 0 ? serial : forgottenUpTo;
    oldestSerial = forgottenUpTo;
  }

  /** Shows an input's messages before they are published. Each goes when its echo comes. */
  public void addPending(
      String eventId, List<OutgoingMessage> messages, @Nullable String clientId) {
    for (OutgoingMessage outgoing : messages) {
      Entry entry = new Entry(pending.add(eventId, outgoing, clientId));
      entries.put(entry.message.serial(), entry);
      place(entry);
    }
  }

  /** Drops the next pending message of an event, and returns whether there was one. */
  private boolean dropPending(@Nullable String eventId) {
    String serial = pending.removeNext(eventId);
    Entry entry = serial == null ? null : entries.get(serial);
    if (entry != null) {
      drop(entry);
    }
    return serial != null;
  }

  public void removePending(String eventId) {
    while (dropPending(eventId)) {
      // Each turn drops one.
    }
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
  public TreeLayout<P, M> layout() {
    if (layout == null) {
      order.removeIf(node -> node.log().isEmpty());
      order.sort(
          Comparator.comparing(node -> Objects.requireNonNullElse(node.facts().firstSerial(), "")));
      layout = new TreeLayout<>(this, order);
    }
    return layout;
  }

  /** Returns whether an earlier layout still stands, without working out a new one. */
  public boolean hasLayout(@Nullable TreeLayout<P, M> earlier) {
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
    return node(Kind.INPUT, delivery.extras().transport().getOrDefault(WireNames.MESSAGE_ID, ""))
        != null;
  }

  /** Returns the first run that was started for the input with this message id. */
  public @Nullable Node<P, M> runStartedFor(String messageId) {
    Node<P, M> first = null;
    for (String runId : runIdsByTrigger.getOrDefault(messageId, Set.of())) {
      Node<P, M> run = run(runId);
      if (run != null
          && run.facts().isStarted()
          && messageId.equals(run.facts().origin(WireNames.INPUT_MESSAGE_ID))
          && (first == null || startSerial(run).compareTo(startSerial(first)) < 0)) {
        first = run;
      }
    }
    return first;
  }

  private static String startSerial(Node<?, ?> run) {
    return run.facts().openings().get(0).serial();
  }

  public InputIndex inputs() {
    return inputs;
  }

  TreeRules<P, M> rules() {
    return rules;
  }

  /** Returns whether a message has been applied, even if it has been forgotten since. */
  public boolean hasSeen(String serial) {
    return entries.containsKey(serial) || serial.compareTo(forgottenUpTo) <= 0;
  }

  public @Nullable LatestVersion message(String serial) {
    Entry entry = entries.get(serial);
    return entry == null ? null : entry.message;
  }

  Stream<LatestVersion> messages() {
    return entries.values().stream().map(entry -> entry.message);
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
