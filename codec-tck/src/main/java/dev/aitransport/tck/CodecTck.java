package dev.aitransport.tck;

import dev.aitransport.tck.internal.ContentRules;
import dev.aitransport.tck.internal.CoreFactory;
import dev.aitransport.tck.internal.Generators;
import dev.aitransport.tck.internal.InputRules;
import dev.aitransport.tck.internal.LifecycleRules;
import dev.aitransport.tck.internal.ReadingRules;
import dev.aitransport.tck.internal.RepairRules;
import dev.aitransport.tck.internal.Trial;
import dev.aitransport.tck.internal.WireRules;
import java.util.List;
import java.util.function.Consumer;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.PropagationMode;

/**
 * The numbered rules of a codec, as jqwik properties. A test class extends this, implements the
 * {@link CodecFixture} methods and inherits them all.
 *
 * <p>The system property {@code aitransport.tck.tries} sets the tries of each property, and {@code
 * aitransport.tck.seed} their seed: a number, or {@code random}. Each property's {@code choices}
 * decide the pacing, faults and orders of one try.
 *
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 * @param <TMessage> what a conversation is made of
 */
@AddLifecycleHook(value = RuleHook.class, propagateTo = PropagationMode.ALL_DESCENDANTS)
public abstract class CodecTck<TInput, TOutput, TMessage>
    implements CodecFixture<TInput, TOutput, TMessage> {
  /** For subclasses. */
  protected CodecTck() {}

  /** The messages hold what was sent. */
  @Property
  @Rule(1)
  public final void rule01RoundTrip(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ContentRules.roundTrip(trial, reply));
  }

  /** That holds for a part that does not fit in one channel message too. */
  @Property
  @Rule(1)
  public final void rule01RoundTripBeyondTheSizeLimit(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ContentRules.oversized(trial, reply));
  }

  /** It holds for a whole message that {@code createReply} writes too. */
  @Property
  @Rule(value = 1, needs = Rule.Need.WHOLE_REPLIES)
  public final void rule01RoundTripOfAWholeMessage(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ContentRules.wholeReply(trial, reply));
  }

  /** A reader who joins at any point, with history, ends like one who saw everything. */
  @Property
  @Rule(2)
  public final void rule02JoinWithHistory(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ReadingRules.joinWithHistory(trial, reply));
  }

  /** Without history, a joiner gets opening events first, and all of each open stream. */
  @Property
  @Rule(3)
  public final void rule03JoinWithoutHistory(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ReadingRules.joinWithoutHistory(trial, reply));
  }

  /** Lost appends are repaired for live, joining and history readers. */
  @Property
  @Rule(4)
  public final void rule04LostAppendsAreRepaired(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> RepairRules.lostAppends(trial, reply));
  }

  /** Live traffic only ever extends the text, even while it is being repaired. */
  @Property
  @Rule(5)
  public final void rule05LiveTrafficOnlyExtends(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> RepairRules.onlyExtends(trial, reply));
  }

  /** A writer that leaves a gap and repairs it after the close is read correctly. */
  @Property
  @Rule(6)
  public final void rule06RepairAfterTheCloseIsRead(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> RepairRules.repairAfterClose(trial, reply));
  }

  /** History equals live traffic, at any page size and in any page order. */
  @Property
  @Rule(7)
  public final void rule07HistoryEqualsLive(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ReadingRules.history(trial, reply));
  }

  /** Repeated and overlapping deliveries change nothing. */
  @Property
  @Rule(8)
  public final void rule08RepeatsChangeNothing(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ReadingRules.repeats(trial, reply));
  }

  /** Merged appends, and appends delivered as whole updates, change nothing. */
  @Property
  @Rule(9)
  public final void rule09RollUpsChangeNothing(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ReadingRules.rollUps(trial, reply));
  }

  /** How text is split into deltas does not matter, and every write is valid Unicode. */
  @Property
  @Rule(10)
  public final void rule10SplittingDoesNotMatter(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ContentRules.splitting(trial, reply));
  }

  /** The parts of one reply stay apart when they stream at once. */
  @Property
  @Rule(value = 11, needs = Rule.Need.SEVERAL_STREAMS)
  public final void rule11InterleavedPartsStayApart(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ContentRules.interleavedParts(trial, reply));
  }

  /** Two replies that stream at once stay apart, though their parts have equal ids. */
  @Property
  @Rule(11)
  public final void rule11InterleavedRepliesStayApart(
      @ForAll("tckReplies") Reply reply,
      @ForAll("tckReplies") Reply other,
      @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> ContentRules.interleavedReplies(trial, reply, other));
  }

  /** Cancel keeps the partial content and closes each open stream once. */
  @Property
  @Rule(12)
  public final void rule12CancelKeepsPartialContent(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> LifecycleRules.cancel(trial, reply));
  }

  /** A user message is one publish, and decodes to inputs only. */
  @Property
  @Rule(13)
  public final void rule13UserMessageIsOneInput(@ForAll("tckUserMessages") TMessage message) {
    check(List.of(), trial -> InputRules.userMessage(trial, message));
  }

  /** A reply decodes to outputs only, and a client's copy of it to none. */
  @Property
  @Rule(13)
  public final void rule13OutputsKeepTheirDirection(@ForAll("tckReplies") Reply reply) {
    check(List.of(), trial -> InputRules.outputs(trial, reply));
  }

  /** A client's tool results and errors round-trip. */
  @Property
  @Rule(value = 13, needs = Rule.Need.CLIENT_TOOLS)
  public final void rule13ToolResultsRoundTrip(
      @ForAll("tckReplies") Reply reply,
      @ForAll("tckTexts") String text,
      @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> InputRules.toolResults(trial, reply, text));
  }

  /** Approvals and denials round-trip. */
  @Property
  @Rule(value = 13, needs = Rule.Need.APPROVALS)
  public final void rule13ApprovalsRoundTrip(
      @ForAll("tckReplies") Reply reply,
      @ForAll("tckTexts") String text,
      @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> InputRules.approvals(trial, reply, text));
  }

  /** Header tiers are respected, and every append repeats its headers. */
  @Property
  @Rule(14)
  public final void rule14HeaderTiersAreRespected(
      @ForAll("tckReplies") Reply reply,
      @ForAll("tckUserMessages") TMessage message,
      @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> WireRules.headers(trial, reply, message));
  }

  /** Foreign messages, unknown kinds and malformed payloads neither throw nor disturb. */
  @Property
  @Rule(15)
  public final void rule15NoiseDisturbsNothing(
      @ForAll("tckReplies") Reply reply,
      @ForAll("tckUserMessages") TMessage message,
      @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> WireRules.noise(trial, reply, message));
  }

  /** A delete removes that content for all readers alike. */
  @Property
  @Rule(15)
  public final void rule15DeleteRemovesContent(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> WireRules.delete(trial, reply));
  }

  /** Messages that were handed to a caller never change afterwards. */
  @Property
  @Rule(16)
  public final void rule16MessagesNeverChange(@ForAll("tckReplies") Reply reply) {
    check(List.of(), trial -> LifecycleRules.snapshots(trial, reply));
  }

  /** Close is idempotent, and a later write fails clearly. */
  @Property
  @Rule(16)
  public final void rule16CloseIsFinal(
      @ForAll("tckReplies") Reply reply, @ForAll("tckChoices") List<Integer> choices) {
    check(choices, trial -> LifecycleRules.close(trial, reply));
  }

  /** The provider is discoverable under its name. */
  @Property
  @Rule(17)
  public final void rule17ProviderIsDiscoverable() {
    check(List.of(), LifecycleRules::discoverable);
  }

  /**
   * Checks that this codec reads a reply that another codec on the same wire wrote: live, from
   * history, and joining at every point. Use only parts that both codecs can carry.
   */
  public final void assertReads(CodecFixture<?, ?, ?> writer, Reply reply) {
    check(List.of(), trial -> ContentRules.readsOther(trial, writer, reply));
  }

  CoreFactory cores() {
    return CoreFactory.REAL;
  }

  @Provide
  final Arbitrary<Reply> tckReplies() {
    return replies();
  }

  @Provide
  final Arbitrary<TMessage> tckUserMessages() {
    return userMessages();
  }

  @Provide
  final Arbitrary<String> tckTexts() {
    return Reply.texts();
  }

  @Provide
  final Arbitrary<List<Integer>> tckChoices() {
    return Generators.choices();
  }

  private void check(List<Integer> choices, Consumer<Trial<TInput, TOutput, ?, TMessage>> rule) {
    Trial.run(this, cores(), choices, rule);
  }
}
