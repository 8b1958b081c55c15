package dev.aitransport.system;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Conversations that release 0.1.0 wrote still open, and still resume.
 *
 * <p><b>Never edit the files in {@code recordings/0.1.0}, or write them again.</b> They stand for
 * what users have stored, so a failure here is a fault of today's code.
 *
 * <p>A throw-away program made them with the jars of commit 2f0f84a: an {@code Agent} and two
 * clients on a {@code MemoryHub} with messages of at most 2 KiB. Its clock was set back to the
 * start of 2025, so that new serials sort after the recorded ones. {@code LangChain4jAgent} and
 * {@code SpringAiAgent} called a {@code ScriptedModel}, and for {@code vercel-wire} the program
 * wrote the chunks. Each conversation has three files:
 *
 * <ul>
 *   <li>{@code history.jsonl.gz}: the channel's history, as {@code WireMessage.toJson} gave it;
 *   <li>{@code store.jsonl.gz}: what the agent had saved in its {@code ConversationStore};
 *   <li>{@code shown.json}: the {@link Reading} of 0.1.0's client, which was the same for both.
 * </ul>
 */
@ParameterizedClass(name = "{0} from {1}")
@MethodSource("everyCodecAndForm")
record RecordingsTest(String codecName, Recording.Form form) {
  /** A question and a tool's result that were split, and an answer that rolled over. */
  private static final String LONG_TURN =
      "Weather in Bergen? %s|weather|%s|%s"
          .formatted(numbered("Note"), numbered("Hour"), numbered("Line"));

  static Stream<Arguments> everyCodecAndForm() {
    return Stream.of("vercel-wire", "langchain4j", "spring-ai")
        .flatMap(name -> Stream.of(Recording.Form.values()).map(form -> Arguments.of(name, form)));
  }

  @Test
  void agentToolClientToolApprovalAndDenial() throws Exception {
    assertOpens(
        "tools",
        "Weather in Oslo?|weather|Sunny in Oslo|Oslo is sunny."
            + "|Where am I?|locate|Porto|You are in Porto."
            + "|Book Rome|book|Ticket to Rome|Rome is booked."
            + "|Book Paris|book|Too dear|Paris is not booked.");
  }

  @Test
  void regenerateEditAndTwoDevicesForksOfOneCall() throws Exception {
    assertOpens(
        "branches",
        "Name a colour|Red.",
        "Name a colour|Blue.",
        "Name a fruit|Pear.|Where am I?|locate|Porto|You are in Porto.",
        "Name a fruit|Pear.|Where am I?|locate|Turin|You are in Turin.");
  }

  @Test
  void steeredRunAndCancelledRun() throws Exception {
    assertOpens("interrupted", "Count|One two.|In French|Un deux.|Tell a story|Once upon a");
  }

  /**
   * Rome was approved after "Say hello" had been answered. A second device's fork, with Turin, came
   * after the run had gone on with Porto: 0.1.0 let it replace that run, and kept the first result.
   */
  @Test
  void lateApprovalAndLateFork() throws Exception {
    assertOpens(
        "late",
        "Book Rome|book|Ticket to Rome|Rome is booked.|Say hello|Hello."
            + "|Where am I?|locate|Porto|Found you again.");
  }

  @Test
  void longValuesAndSuspendedRun() throws Exception {
    assertOpens("suspended", LONG_TURN + "|Book Bergen|book|approval-requested");
  }

  @Test
  void suspendedRunResumes() throws Exception {
    assertResumes(BookingAgent.of(codecName));
  }

  private <O, M> void assertResumes(BookingAgent<O, M> booking) throws Exception {
    Recording recording = new Recording(codecName, "suspended", form);
    Codec<?, O, ?, M> codec = booking.codec();
    try (Agent agent =
        Agent.create(
            recording.channels("agent"), codec, recording.options().build(), booking.responder())) {
      Invoker invoker = invocation -> completedFuture(agent.handle(invocation));
      try (var session =
          ClientSession.open(
              recording.open("alice"), codec, recording.options().invoker(invoker).build())) {
        session.view().loadAll().get(1, MINUTES);
        List<ViewMessage<M>> before = session.view().snapshot();
        String asking = before.get(before.size() - 1).id();

        RunInfo run = session.view().approve(asking, "c2").result().get(1, MINUTES);

        assertThat(run.status()).as("%s", run).isEqualTo(RunStatus.COMPLETE);
        assertThat(run.id()).isEqualTo(recording.shown().at("/runs/1/id").asText());
      }
    }
    assertThat(booking.desk().booked).containsExactly("Bergen");
    assertThat(booking.prompts()).hasSize(1);
    assertHolds(
        booking.prompts().get(0).stream().map(codec::toJson).toList(),
        LONG_TURN + "|Book Bergen|book|Bergen");

    JsonNode later = read(recording, codec);
    assertThat(later.get("runs").findValuesAsText("status"))
        .containsExactly("COMPLETE", "COMPLETE");
    assertBranches(later, LONG_TURN + "|Book Bergen|book|Ticket to Bergen|" + BookingAgent.ANSWER);
  }

  /** Compares today's reading with what went into the conversation, and with 0.1.0's reading. */
  private void assertOpens(String conversation, String... branches) throws Exception {
    Recording recording = new Recording(codecName, conversation, form);
    JsonNode reading = read(recording, Codecs.load(codecName));
    assertBranches(reading, branches);
    assertThat(reading).isEqualTo(recording.shown());
  }

  private static <M> JsonNode read(Recording recording, Codec<?, ?, ?, M> codec) throws Exception {
    try (var session =
        ClientSession.open(recording.open("carol"), codec, recording.options().build())) {
      return Reading.of(session, codec);
    }
  }

  private static void assertBranches(JsonNode reading, String... expected) {
    JsonNode branches = reading.get("branches");
    assertThat(branches).hasSize(expected.length);
    for (int i = 0; i < expected.length; i++) {
      List<JsonNode> messages = new ArrayList<>();
      branches.get(i).forEach(shown -> messages.add(shown.get("message")));
      assertHolds(messages, expected[i]);
    }
  }

  /** Each codec has its own JSON, so this looks only for these texts, parted by bars, in order. */
  private static void assertHolds(List<JsonNode> messages, String texts) {
    assertThat(messages.toString()).containsSubsequence(texts.split("\\|"));
  }

  private static String numbered(String word) {
    return IntStream.range(0, 120).mapToObj(i -> word + " " + i + " é€😀").collect(joining(" "));
  }
}
