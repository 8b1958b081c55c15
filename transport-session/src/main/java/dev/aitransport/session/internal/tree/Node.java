package dev.aitransport.session.internal.tree;

import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunRequest;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.LogAccumulator;
import dev.aitransport.spi.internal.WireNames;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One user message, one fork or one run: its channel messages, their facts and their fold. */
public final class Node<P, M> {
  /** What a node stands for. */
  public enum Kind {
    INPUT,
    /** A client's tool answers that go on in a copy of a run. It shows until that run starts. */
    FORK,
    RUN
  }

  /**
   * What the fold of a fork or its run starts from. The revisions make a changed seed unequal.
   *
   * @param before null to copy the run as it is, or the answer before which to copy it
   * @param withAnswers whether the fork's inputs are part of it, as they are for the fork's run
   */
  record Seed<P, M>(
      Node<P, M> original,
      long originalRevision,
      boolean first,
      @Nullable String before,
      Node<P, M> fork,
      boolean withAnswers,
      long forkRevision) {
    /** Answers that reached the original after the fork belong to another branch. */
    Accumulator<P, M> source() {
      String cut = before;
      return cut == null
          ? original.withoutAnswersAfter(fork.facts().firstSerial())
          : original.foldOf(message -> message.serial().compareTo(cut) < 0);
    }
  }

  private record ForkVerdict<P, M>(
      List<Seed<P, M>> tried, long inputs, @Nullable Seed<P, M> chosen) {}

  private final Kind kind;
  private final String key;
  private final TreeRules<P, M> rules;
  private final LogAccumulator<?, ?, P, M> content;
  private @Nullable Map<RunRequest, Boolean> verdicts;
  private @Nullable NodeState facts;
  private @Nullable Seed<P, M> seed;
  private @Nullable LatestVersion leader;
  private @Nullable ForkVerdict<P, M> forkVerdict;
  private @Nullable Set<String> copyIds;
  private long copyIdsOf;
  private long logChanges;
  private boolean verified;
  private String lastSerial = "";
  private long revision;

  Node(Kind kind, String key, TreeRules<P, M> rules) {
    this.kind = kind;
    this.key = key;
    this.rules = rules;
    this.content = emptyFold();
  }

  LogAccumulator<?, ?, P, M> emptyFold() {
    return new LogAccumulator<>(rules.codec(), rules, this::initialProjection, this::shows);
  }

  /** Returns whether the node's place among the others is sure to be as it was. */
  boolean add(LatestVersion message) {
    boolean inOrder = message.serial().compareTo(lastSerial) > 0;
    lastSerial = inOrder ? message.serial() : lastSerial;
    // A start can change whose messages count.
    if (facts == null || !inOrder || WireNames.RUN_START.equals(message.name())) {
      reset();
    }
    int placement = facts == null ? 0 : facts.placementChanges();
    if (facts != null && counts(message) && facts.add(message)) {
      content.invalidate();
    }
    content.add(message);
    logChanges++;
    copyIds = null;
    revision++;
    return facts != null
        && facts.placementChanges() == placement
        && seed == null
        && !WireNames.INPUT.equals(message.name());
  }

  void grew(LatestVersion message, WireMessage delivery) {
    content.grew(message, delivery);
    revision++;
  }

  void remove(LatestVersion message) {
    content.remove(message);
    logChanges++;
    copyIds = null;
    if (message.serial().equals(lastSerial)) {
      lastSerial = "";
      content.log().forEach(kept -> lastSerial = kept.serial());
    }
    reset();
  }

  void reset() {
    facts = null;
    content.invalidate();
    revision++;
  }

  void seed(@Nullable Seed<P, M> next) {
    if (!Objects.equals(seed, next)) {
      seed = next;
      content.invalidate();
      revision++;
    }
  }

  @Nullable Seed<P, M> seed() {
    return seed;
  }

  @Nullable String copiedBefore() {
    return seed == null ? null : seed.before();
  }

  public NodeState facts() {
    if (facts == null) {
      findLeader();
      NodeState read = new NodeState();
      for (LatestVersion message : content.log()) {
        if (counts(message)) {
          read.add(message);
        }
      }
      facts = read;
    }
    return facts;
  }

  /** Finds the message that says whose node this is: the first input, or the run's start. */
  private void findLeader() {
    leader = null;
    verified = false;
    for (LatestVersion message : content.log()) {
      if (kind != Kind.RUN) {
        leader = message;
        return;
      }
      if (WireNames.RUN_START.equals(message.name()) && !NodeState.isRefusal(message)) {
        verified = rules.trust().isVerified(message);
        leader = verified || leader == null ? message : leader;
        if (verified) {
          return;
        }
      }
    }
  }

  boolean counts(LatestVersion message) {
    if (kind != Kind.RUN) {
      return leader == null
          || Objects.equals(leader.creator(), message.creator())
          || PendingInputs.isPending(message);
    }
    return WireNames.INPUT.equals(message.name())
        ? allowsAnswer(message)
        : !verified || rules.trust().isVerified(message);
  }

  /** Returns whether a message of this node reaches the fold. */
  public boolean shows(LatestVersion message) {
    NodeState known = facts();
    if (!counts(message)) {
      return false;
    }
    if (WireNames.INPUT.equals(message.name())) {
      return kind != Kind.RUN || !known.leavesOut(message);
    }
    return !WireNames.OUTPUT.equals(message.name())
        || known.isCanonical(message.extras().transport());
  }

  /** Returns whether the application lets an input act on this run; false until it has said. */
  public boolean allowsAnswer(LatestVersion input) {
    BiConsumer<RunRequest, Consumer<Boolean>> policy = rules.answerPolicy();
    if (policy == null || input.header(WireNames.FRAGMENT_OF) != null) {
      return true;
    }
    String owner = leader == null ? null : leader.header(WireNames.RUN_CLIENT_ID);
    RunRequest request =
        new RunRequest(
            rules.sessionName(),
            key,
            owner == null || owner.isEmpty() ? null : owner,
            input.creator(),
            input.extras().codec().getOrDefault(WireNames.KIND, ""));
    Map<RunRequest, Boolean> known = verdicts == null ? new HashMap<>() : verdicts;
    verdicts = known;
    if (known.putIfAbsent(request, false) == null) {
      policy.accept(
          request,
          allowed -> {
            known.put(request, allowed);
            reset();
          });
    }
    return known.getOrDefault(request, false);
  }

  private P initialProjection() {
    Seed<P, M> from = seed;
    if (from == null) {
      return rules.codec().init();
    }
    return from.withAnswers() ? from.fork().foldOnto(copyFor(from)) : copyFor(from);
  }

  private P copyFor(Seed<P, M> from) {
    return rules.codec().initFork(from.source().projection(), from.first());
  }

  private P foldOnto(P start) {
    return foldOf(() -> start, message -> true).projection();
  }

  Accumulator<P, M> foldOf(Predicate<LatestVersion> included) {
    return foldOf(this::initialProjection, included);
  }

  private Accumulator<P, M> foldOf(Supplier<P> start, Predicate<LatestVersion> included) {
    LogAccumulator<?, ?, P, M> fold =
        new LogAccumulator<>(rules.codec(), rules, start, included.and(this::shows));
    log().forEach(fold::add);
    return fold;
  }

  /** Returns the node's fold as it would be had no answer come after a serial. */
  Accumulator<P, M> withoutAnswersAfter(@Nullable String serial) {
    Predicate<LatestVersion> later =
        message ->
            serial != null && message.serial().compareTo(serial) > 0 && facts().isAnswer(message);
    return log().stream().noneMatch(later) ? content : foldOf(later.negate());
  }

  /** Returns whether an answer makes any difference to the messages, some others left aside. */
  public boolean isChangedBy(LatestVersion answer, List<LatestVersion> aside) {
    Predicate<LatestVersion> rest = message -> !aside.contains(message);
    return !foldOf(rest).messages().equals(foldOf(rest.and(one -> one != answer)).messages());
  }

  /** Returns the first seed in which this fork gives a result that its run waits for. */
  @Nullable Seed<P, M> firstThatAnswers(List<Seed<P, M>> seeds) {
    ForkVerdict<P, M> known = forkVerdict;
    if (known == null || !known.tried().equals(seeds) || known.inputs() != logChanges) {
      Seed<P, M> chosen = seeds.stream().filter(this::answersWaitingCall).findFirst().orElse(null);
      known = new ForkVerdict<>(seeds, logChanges, chosen);
      forkVerdict = known;
    }
    return known.chosen();
  }

  /** Returns the ids that this fork gives to its copies, whether or not it counts. */
  Set<String> copyIds(Node<P, M> original) {
    if (copyIds == null || copyIdsOf != original.revision()) {
      P fork = foldOnto(copyFor(new Seed<>(original, 0, false, null, this, false, 0)));
      Set<String> ids = new HashSet<>(Set.of(key));
      rules.codec().getMessages(fork).forEach(copy -> ids.add(copy.id()));
      copyIds = ids;
      copyIdsOf = original.revision();
    }
    return copyIds;
  }

  private boolean answersWaitingCall(Seed<P, M> from) {
    return rules.codec().answersWaitingCall(from.original().projection(), foldOnto(copyFor(from)));
  }

  /**
   * Returns the ids of the node's messages in order. Only the codec knows those of a fork's copies.
   */
  Collection<String> messageIds() {
    if (seed == null) {
      return facts().messageIds();
    }
    Set<String> ids = new LinkedHashSet<>();
    messages().forEach(message -> ids.add(message.id()));
    ids.addAll(facts().messageIds());
    return ids;
  }

  /** Returns whether a trusted agent started this run, and any run that it is a copy of. */
  public boolean isVerified() {
    facts();
    return verified && (seed == null || seed.original().isVerified());
  }

  /** Returns whether an input has a split value of which some piece is missing. */
  public boolean lacksPieces() {
    Map<String, Integer> lengths = new HashMap<>();
    for (LatestVersion message : kind == Kind.INPUT ? log() : List.<LatestVersion>of()) {
      String whole = message.header(WireNames.PLACEHOLDER_FOR);
      if (whole != null && !whole.endsWith(":" + lengths.get(whole))) {
        return true;
      }
      lengths.merge(
          String.valueOf(message.header(WireNames.FRAGMENT_OF)),
          message.snapshot().text().length(),
          Integer::sum);
    }
    return false;
  }

  /** Returns who published the run's start, or the input. */
  @Nullable String starter() {
    facts();
    return leader == null ? null : leader.creator();
  }

  /** Returns when an agent last wrote to this run, by the channel's clock, or 0 if none has. */
  public long lastActivity() {
    return content.log().stream()
        .filter(message -> !WireNames.INPUT.equals(message.name()) && !NodeState.isRefusal(message))
        .filter(this::shows)
        .mapToLong(LatestVersion::changedAt)
        .max()
        .orElse(0);
  }

  public RunInfo info() {
    return new RunInfo(
        key,
        facts().status(),
        facts().clientId(),
        Instant.ofEpochMilli(lastActivity()),
        facts().error());
  }

  public List<CodecMessage<M>> messages() {
    return content.messages();
  }

  /** Leaves later deliveries unfolded until the next read. */
  public void stopFolding() {
    content.invalidate();
  }

  public P projection() {
    return content.projection();
  }

  public Collection<LatestVersion> log() {
    return content.log();
  }

  public Kind kind() {
    return kind;
  }

  public String key() {
    return key;
  }

  /** Returns a number that changes whenever the node does. */
  public long revision() {
    return revision;
  }
}
