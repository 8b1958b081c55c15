package dev.aitransport.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.spi.EncoderCore;
import dev.aitransport.tck.internal.CoreFactory;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The kit catches faults, and reports them so that an author can act. */
class KitTest {
  private static final String ROUND_TRIP = "rule01RoundTrip";

  private final Properties outerSettings = System.getProperties();

  record Fault(String property, String symptom, Subject subject) {
    @Override
    public String toString() {
      return property + ": " + symptom;
    }
  }

  static List<Fault> faults() {
    return List.of(
        fault(ROUND_TRIP, "does not hold what was sent", new BrokenCodecs.DropsBlankDeltas()),
        fault(
            "rule01RoundTripBeyondTheSizeLimit", "does not hold", BrokenCores.dropsContinuations()),
        fault(
            "rule01RoundTripOfAWholeMessage",
            "does not hold",
            new BrokenCodecs.RepliesWithTextOnly()),
        fault("rule02JoinWithHistory", "history came late", BrokenCores.ignoresEarlierSerials()),
        fault(
            "rule03JoinWithoutHistory",
            "events that open a reply",
            new BrokenCodecs.InventsNoOpening()),
        fault(
            "rule03JoinWithoutHistory",
            "opening events first",
            new BrokenCodecs.IgnoresStreamsThatItMeetsMidway()),
        fault("rule04LostAppendsAreRepaired", "<- REFUSED", BrokenCores.swallowsFailures()),
        fault("rule05LiveTrafficOnlyExtends", "corrects text", BrokenCores.clearsBeforeRepairing()),
        fault(
            "rule06RepairAfterTheCloseIsRead",
            "does not hold",
            BrokenCores.ignoresChangesAfterTheClose()),
        fault("rule07HistoryEqualsLive", "in pages of", BrokenCores.ignoresEarlierSerials()),
        fault(
            "rule08RepeatsChangeNothing", "does not hold", new BrokenCodecs.DecodesAppendsTwice()),
        fault(
            "rule09RollUpsChangeNothing",
            "whole updates",
            new BrokenCodecs.TakesAnUpdateForADelta()),
        fault(
            "rule10SplittingDoesNotMatter",
            "does not hold",
            new BrokenCodecs.EncodesEachDeltaAlone()),
        fault(
            "rule11InterleavedPartsStayApart",
            "does not hold",
            new BrokenCodecs.GrowsTheLastPart()),
        fault(
            "rule11InterleavedRepliesStayApart",
            "The first reply",
            new BrokenCodecs.FoldsIntoTheFirstMessage()),
        fault(
            "rule12CancelKeepsPartialContent",
            "left a stream open",
            new BrokenCodecs.NeverClosesOnCancel()),
        fault(
            "rule12CancelKeepsPartialContent",
            "wrong status",
            new BrokenCodecs.CompletesOnCancel()),
        fault(
            "rule13UserMessageIsOneInput",
            "one publish",
            new BrokenCodecs.PublishesPartsOneByOne()),
        fault(
            "rule13OutputsKeepTheirDirection",
            "decodes to outputs",
            new BrokenCodecs.TrustsOutputsFromClients()),
        fault(
            "rule13ToolResultsRoundTrip", "After a tool result", new BrokenCodecs.FoldsNoResults()),
        fault("rule13ApprovalsRoundTrip", "an equal input", new BrokenCodecs.SendsNoNames()),
        fault(
            "rule14HeaderTiersAreRespected",
            "'status'",
            new BrokenCodecs.UsesATransportHeadersName()),
        fault(
            "rule14HeaderTiersAreRespected",
            "lacks the codec header",
            BrokenCores.dropsCodecHeadersFromAppends()),
        fault(
            "rule15NoiseDisturbsNothing", "foreign messages", new BrokenCodecs.ShowsUnknownKinds()),
        fault("rule15NoiseDisturbsNothing", "no id", new BrokenCodecs.ThrowsWithoutAHeader()),
        fault("rule15DeleteRemovesContent", "still shows", BrokenCores.ignoresDeletes()),
        fault("rule16MessagesNeverChange", "changed after", new BrokenCodecs.HandsOutItsOwnLists()),
        fault("rule16CloseIsFinal", "must throw", new BrokenCodecs.DropsWritesAfterTheClose()),
        new Fault(
            "rule17ProviderIsDiscoverable",
            "no codec named 'unlisted'",
            new Subject(new ReferenceCodec(), CoreFactory.REAL, Set.of(), "unlisted")));
  }

  @BeforeEach
  void useTheDefaultSettings() {
    System.setProperties((Properties) outerSettings.clone());
    System.clearProperty(RuleHook.SEED);
    System.clearProperty(RuleHook.TRIES);
  }

  @AfterEach
  void restoreSettings() {
    System.setProperties(outerSettings);
  }

  @ParameterizedTest
  @MethodSource("faults")
  void eachFaultIsCaughtByItsRule(Fault fault) {
    int rule = Integer.parseInt(fault.property().substring(4, 6));
    assertThat(fault.subject().run(fault.property()))
        .startsWith("Codec rule " + rule + " is broken")
        .contains(fault.symptom());
  }

  @Test
  void everyPropertyHasAFaultAndEveryRuleAProperty() {
    assertThat(faults().stream().map(Fault::property).distinct())
        .containsExactlyInAnyOrderElementsOf(
            Subject.properties().stream().map(Method::getName).toList());
    assertThat(Subject.properties().stream().map(m -> m.getAnnotation(Rule.class).value()))
        .hasSameElementsAs(IntStream.rangeClosed(1, 17).boxed().toList());
  }

  @Test
  void aFailureNamesTheSeedAndShowsTheShrunkTrace() {
    System.setProperty(RuleHook.SEED, "77");
    String report = Subject.of(new BrokenCodecs.DropsBlankDeltas()).run(ROUND_TRIP);

    assertThat(report).contains("-Daitransport.tck.seed=77", "expected: [TEXT \" \"]");
    String trace = report.substring(report.indexOf("Wire trace:"), report.indexOf("The last"));
    assertThat(trace.lines().skip(1).map(line -> line.strip().split(" ", 2)[0]))
        .as("begin, an empty stream, its close, and done")
        .containsExactly("publish", "publish", "append", "publish");
  }

  @Test
  void theSameSeedGivesTheSameTriesAndTheirNumberCanBeSet() {
    System.setProperty(RuleHook.TRIES, "7");
    List<String> first = eventsWritten();
    assertThat(first).filteredOn("Done[]"::equals).hasSize(7);
    assertThat(eventsWritten()).isEqualTo(first);

    System.setProperty(RuleHook.SEED, "random");
    assertThat(eventsWritten()).isNotEqualTo(first);
  }

  @Test
  void aBadSettingIsNamed() {
    System.setProperty(RuleHook.TRIES, "many");
    assertThat(Subject.of(CoreFactory.REAL).run(ROUND_TRIP))
        .contains("aitransport.tck.tries must be a positive number");
  }

  @Test
  void aMissingCapabilityShowsAsASkip() {
    ReferenceCodec noHandOff =
        new ReferenceCodec() {
          @Override
          public Optional<List<Event>> createReply(List<Piece> message) {
            return Optional.empty();
          }
        };
    Subject textOnly = new Subject(noHandOff, CoreFactory.REAL, Set.of(), "reference");

    assertThat(textOnly.run("rule01RoundTripOfAWholeMessage")).contains("skipped", "createReply");
    assertThat(textOnly.run("rule11InterleavedPartsStayApart")).contains("skipped", "one part");
    assertThat(textOnly.run("rule13ToolResultsRoundTrip")).contains("skipped", "no tools");
    assertThat(textOnly.run("rule13ApprovalsRoundTrip")).contains("skipped", "no approvals");
    assertThat(textOnly.run(ROUND_TRIP)).isEqualTo("passed");
  }

  @Test
  void aCodecThatMisreadsAnotherIsCaught() {
    Reply blank = new Reply(List.of(new Reply.Part(Reply.Kind.TEXT, List.of("a", " ", "b"))));
    ReferenceTckTest careless =
        new ReferenceTckTest() {
          @Override
          public ReferenceCodec codec() {
            return new BrokenCodecs.DropsBlankDeltas();
          }
        };

    careless.assertReads(new ReferenceTckTest(), blank);
    assertThatThrownBy(() -> new ReferenceTckTest().assertReads(careless, blank))
        .hasMessageContainingAll("TEXT \"a b\"", "TEXT \"ab\"", "Wire trace");
  }

  private static List<String> eventsWritten() {
    List<String> events = new ArrayList<>();
    ReferenceCodec recording =
        new ReferenceCodec() {
          @Override
          void write(EncoderCore core, Event event) {
            events.add(event.toString());
            super.write(core, event);
          }
        };
    assertThat(Subject.of(recording).run(ROUND_TRIP)).isEqualTo("passed");
    return events;
  }

  private static Fault fault(String property, String symptom, ReferenceCodec codec) {
    return new Fault(property, symptom, Subject.of(codec));
  }

  private static Fault fault(String property, String symptom, CoreFactory cores) {
    return new Fault(property, symptom, Subject.of(cores));
  }
}
