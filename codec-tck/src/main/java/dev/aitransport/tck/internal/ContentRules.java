package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.Utf8;
import dev.aitransport.tck.CodecFixture;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Reply.Kind;
import dev.aitransport.tck.Reply.Part;
import dev.aitransport.tck.Step;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The rules on what readers hold when nothing is lost. */
public final class ContentRules {
  private static final int SMALL_LIMIT = 2048;

  private ContentRules() {}

  public static <M> void roundTrip(Trial<?, ?, ?, M> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage = trial.tell(trial.newStage(), steps, trial.choices);
    trial.expectContent("A reader of events", steps, trial.foldEvents(stage.live()));
    Accumulator<?, M> reader = trial.accumulate(stage.live());
    trial.expectContent("The live subscriber", steps, reader.messages());
    for (CodecMessage<M> message : reader.messages()) {
      Expect.equal("A message has the wrong codec message id", Trial.REPLY_ID, message.id());
    }
    Expect.that(!reader.hasActiveStream(), "A stream is still open after the reply");
    Expect.equal(
        "A finished reply is not complete; terminalOf must know its last decoded output",
        trial.shown(reader.messages()),
        trial.shown(reader.completedMessages()));
  }

  public static void oversized(Trial<?, ?, ?, ?> trial, Reply reply) {
    List<Part> parts = new ArrayList<>(reply.parts());
    int grown = trial.choices.below(parts.size());
    parts.set(grown, with(parts.get(grown), "é🚀 ".repeat(SMALL_LIMIT / 4)));
    List<Step> steps = ReplySteps.of(new Reply(parts));
    trial.expectAllReaders(
        steps, trial.tell(trial.newStage().withLimit(SMALL_LIMIT), steps, trial.choices));
  }

  /** Returns whether the codec has {@link Codec#createReply}, which only a message can tell. */
  public static <M> boolean createsReplies(CodecFixture<?, ?, M> fixture) {
    Trial<?, ?, ?, M> trial = Trial.of(fixture, CoreFactory.REAL, TrialChoices.plainest());
    Reply hello = new Reply(List.of(new Part(Kind.TEXT, List.of("Hello"))));
    try {
      M message = trial.read(trial.tell(ReplySteps.of(hello)).live()).get(0).message();
      return trial.codec.createReply(message).isPresent();
    } catch (AssertionError | RuntimeException broken) {
      return true; // The property will run, and report it with a trace.
    }
  }

  public static <I, O, M> void wholeReply(Trial<I, O, ?, M> trial, Reply reply) {
    // Some frameworks need several messages for several rounds.
    List<Part> parts = new ArrayList<>(List.of(new Part(Kind.TEXT, List.of("Hello"))));
    reply.parts().stream().filter(part -> part.kind() != Kind.TOOL_RESULTS).forEach(parts::add);
    List<Step> steps = ReplySteps.of(new Reply(parts));
    List<CodecMessage<M>> streamed = trial.read(trial.tell(steps).live());
    ObservedChannel stage = trial.newStage();
    Encoder<I, O> encoder = trial.encoder(stage, Trial.replyRouting(Trial.REPLY_ID));
    for (CodecMessage<M> message : streamed) {
      trial.codec.createReply(message.message()).orElseThrow().forEach(encoder::publishOutput);
    }
    stage.await(encoder.close());
    trial.expectAllReaders(steps, stage);
  }

  public static void splitting(Trial<?, ?, ?, ?> trial, Reply reply) {
    List<Part> whole = new ArrayList<>();
    List<Part> split = new ArrayList<>();
    for (Part part : reply.parts()) {
      String text = with(part, "🚀").text();
      whole.add(new Part(part.kind(), List.of(text)));
      split.add(new Part(part.kind(), cut(text, trial.choices)));
    }
    List<Trial.Shown> unsplit = trial.view(trial.tell(ReplySteps.of(new Reply(whole))).live());
    List<Step> steps = ReplySteps.of(new Reply(split));
    ObservedChannel stage = trial.tell(steps);
    for (RecordedWrite write : stage.writes()) {
      for (OutgoingMessage message : write.messages()) {
        String piece = message.data().toString() + message.extras();
        Expect.that(
            Utf8.wellFormed(piece).equals(piece),
            "A write holds half a surrogate pair: " + TracePrinter.escape(piece));
      }
    }
    trial.expectAllReaders(steps, stage);
    Expect.equal("Other deltas give other messages", unsplit, trial.view(stage.live()));
  }

  public static <M> void interleavedParts(Trial<?, ?, ?, M> trial, Reply reply) {
    // Twice the parts, so that even the shortest reply has two that may overlap.
    Reply doubled =
        new Reply(
            Stream.concat(reply.parts().stream(), reply.parts().stream().map(p -> with(p, "2")))
                .toList());
    List<Step> steps = ReplySteps.interleaved(doubled, trial.fixture.capabilities(), trial.choices);
    ObservedChannel stage = trial.tell(trial.newStage().withJoiners(), steps, trial.choices);
    trial.expectAllReaders(steps, stage);
    trial.expectContent("A reader of events", steps, trial.foldEvents(stage.live()));
  }

  public static <I, O, M> void interleavedReplies(
      Trial<I, O, ?, M> trial, Reply first, Reply second) {
    Map<String, List<Step>> replies = new LinkedHashMap<>();
    replies.put("first", ReplySteps.of(first, "first-call-"));
    replies.put("second", ReplySteps.of(second, "second-call-"));
    ObservedChannel stage = trial.newStage();
    record Speaker<I, O>(Encoder<I, O> encoder, Iterator<Step> steps) {}
    List<Speaker<I, O>> speakers = new ArrayList<>();
    replies.forEach(
        (id, steps) ->
            speakers.add(
                new Speaker<>(trial.encoder(stage, Trial.replyRouting(id)), steps.iterator())));
    for (int turn = 0; !speakers.isEmpty(); turn += 1 + trial.choices.below(2)) {
      Speaker<I, O> speaker = speakers.get(turn % speakers.size());
      trial.say(stage, speaker.encoder(), speaker.steps().next(), TrialChoices.plainest());
      if (!speaker.steps().hasNext()) {
        stage.await(speaker.encoder().close());
        speakers.remove(speaker);
      }
    }
    for (List<CodecMessage<M>> messages :
        List.of(trial.foldEvents(stage.live()), trial.read(stage.live()))) {
      replies.forEach(
          (id, steps) ->
              trial.expectContent(
                  "The " + id + " reply",
                  steps,
                  messages.stream().filter(message -> message.id().equals(id)).toList()));
    }
    trial.expectAgreement(trial.view(stage.live()), stage);
  }

  /** Reads with the trial's codec what another codec wrote. */
  public static <M> void readsOther(
      Trial<?, ?, ?, M> trial, CodecFixture<?, ?, ?> writer, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage = trial.newStage().withJoiners();
    Trial.of(writer, CoreFactory.REAL, trial.choices).tell(stage, steps, trial.choices);
    List<CodecMessage<M>> live = trial.read(stage.live());
    Expect.equal(
        trial.fixture.name() + " does not hold what " + writer.name() + " sent",
        MessageContents.toldBy(steps).items(false),
        trial.holdings(live).items(false));
    trial.expectAgreement(trial.shown(live), stage);
  }

  /** Returns the part with more text in it, where that keeps it valid. */
  private static Part with(Part part, String more) {
    List<String> deltas = new ArrayList<>(part.deltas());
    if (part.kind() == Kind.TEXT || part.kind() == Kind.REASONING) {
      deltas.add(more);
    } else if (Json.parseOrNull(part.text()) instanceof ObjectNode object) {
      String json = object.put("more", more).toString();
      deltas = List.of(json.substring(0, 1), json.substring(1));
    }
    return new Part(part.kind(), deltas);
  }

  /** Always cuts inside the last surrogate pair. */
  private static List<String> cut(String text, TrialChoices choices) {
    List<String> deltas = new ArrayList<>();
    int insidePair = text.lastIndexOf("🚀") + 1;
    int start = 0;
    for (int end = 1; end <= text.length(); end++) {
      if (end == text.length() || end == insidePair || choices.below(3) == 1) {
        deltas.add(text.substring(start, end));
        start = end;
      }
    }
    return deltas;
  }
}
