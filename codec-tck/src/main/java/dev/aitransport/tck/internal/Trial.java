package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoded;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.Capability;
import dev.aitransport.tck.CodecFixture;
import dev.aitransport.tck.Step;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One try of one rule: it writes and reads with the codec, and keeps the trace for a failure. */
public final class Trial<I, O, P, M> {
  static final String REPLY_ID = "reply";

  final CodecFixture<I, O, M> fixture;
  final Codec<I, O, P, M> codec;
  final TrialChoices choices;
  private final CoreFactory cores;
  private @Nullable ObservedChannel stage;
  private List<WireMessage> delivered = List.of();

  /** A message as readers are compared by it. */
  record Shown(String id, JsonNode json) {
    @Override
    public String toString() {
      return id + " " + json;
    }
  }

  private Trial(
      CodecFixture<I, O, M> fixture,
      Codec<I, O, P, M> codec,
      CoreFactory cores,
      TrialChoices choices) {
    this.fixture = fixture;
    this.codec = codec;
    this.cores = cores;
    this.choices = choices;
  }

  /** Runs a check, and adds the wire trace to whatever goes wrong in it. */
  public static <I, O, M> void run(
      CodecFixture<I, O, M> fixture,
      CoreFactory cores,
      List<Integer> choices,
      Consumer<Trial<I, O, ?, M>> check) {
    Trial<I, O, ?, M> trial = of(fixture, cores, new TrialChoices(choices));
    try {
      check.accept(trial);
    } catch (AssertionError | RuntimeException thrown) {
      String what = thrown instanceof AssertionError ? thrown.getMessage() : "It threw " + thrown;
      throw new AssertionError(what + trial.trace(), thrown);
    }
  }

  static <I, O, M> Trial<I, O, ?, M> of(
      CodecFixture<I, O, M> fixture, CoreFactory cores, TrialChoices choices) {
    return new Trial<>(fixture, fixture.codec(), cores, choices);
  }

  static Headers replyRouting(String messageId) {
    return Headers.EMPTY
        .with(WireNames.MESSAGE_ID, messageId)
        .with(WireNames.RUN_ID, "run")
        .with(WireNames.ROLE, WireNames.ASSISTANT);
  }

  /** Returns a new channel, whose writes a failure will show. */
  ObservedChannel newStage() {
    stage = new ObservedChannel(choices);
    delivered = List.of();
    return stage;
  }

  Encoder<I, O> encoder(ObservedChannel on, Headers routing) {
    return codec.createEncoder(cores.encoderCore(on, routing, on.options()));
  }

  /** Writes a whole reply to a new channel, waiting for each step to arrive. */
  ObservedChannel tell(List<Step> steps) {
    return tell(newStage(), steps, TrialChoices.plainest());
  }

  /** Writes a whole reply. {@code pace} decides after which steps the channel catches up. */
  ObservedChannel tell(ObservedChannel on, List<Step> steps, TrialChoices pace) {
    Encoder<I, O> encoder = encoder(on, replyRouting(REPLY_ID));
    steps.forEach(step -> say(on, encoder, step, pace));
    on.await(encoder.close());
    return on;
  }

  void say(ObservedChannel on, Encoder<I, O> encoder, Step step, TrialChoices pace) {
    on.countStep();
    fixture.outputsOf(step).forEach(encoder::publishOutput);
    if (pace.below(3) < 2) {
      on.settle();
    }
  }

  /** Sends one input as a client does, and returns what it added to the channel's traffic. */
  List<WireMessage> send(ObservedChannel on, I input, String messageId, @Nullable String runId) {
    int before = on.live().size();
    Headers routing =
        replyRouting(messageId).with(WireNames.ROLE, WireNames.USER).with(WireNames.RUN_ID, runId);
    Encoder<I, O> encoder = encoder(on, routing.with(WireNames.EVENT_ID, "event"));
    encoder.publishInput(input);
    on.await(encoder.close());
    return on.live().subList(before, on.live().size());
  }

  /** Accumulates deliveries and looks after each, as a user interface does. */
  Accumulator<P, M> accumulate(List<WireMessage> deliveries, Consumer<List<CodecMessage<M>>> look) {
    delivered = deliveries;
    Accumulator<P, M> accumulator = cores.accumulator(codec);
    for (WireMessage delivery : deliveries) {
      accumulator.accept(delivery);
      look.accept(accumulator.messages());
    }
    return accumulator;
  }

  Accumulator<P, M> accumulate(List<WireMessage> deliveries) {
    return accumulate(deliveries, messages -> {});
  }

  List<CodecMessage<M>> read(List<WireMessage> deliveries) {
    return accumulate(deliveries).messages();
  }

  List<Decoded<I, O>> decode(List<WireMessage> deliveries) {
    delivered = deliveries;
    return deliveries.stream().map(codec.createDecoder()::decode).toList();
  }

  /** Folds events as they come and takes nothing back, like a reader without an accumulator. */
  List<CodecMessage<M>> foldEvents(List<WireMessage> deliveries) {
    Iterator<WireMessage> sources = deliveries.iterator();
    P projection = codec.init();
    for (Decoded<I, O> events : decode(deliveries)) {
      String id = sources.next().extras().transport().getOrDefault(WireNames.MESSAGE_ID, "");
      for (I input : events.inputs()) {
        projection = codec.foldInput(projection, input, id);
      }
      for (O output : events.outputs()) {
        projection = codec.foldOutput(projection, output, id);
      }
    }
    return codec.getMessages(projection);
  }

  List<Shown> shown(List<CodecMessage<M>> messages) {
    return messages.stream()
        .map(message -> new Shown(message.id(), codec.toJson(message.message()).deepCopy()))
        .toList();
  }

  List<Shown> view(List<WireMessage> deliveries) {
    return shown(read(deliveries));
  }

  MessageContents holdings(List<CodecMessage<M>> messages) {
    MessageContents holdings = new MessageContents();
    messages.forEach(message -> fixture.read(message.message(), holdings));
    return holdings;
  }

  void expectHoldings(String reader, MessageContents expected, MessageContents actual) {
    boolean separate = fixture.capabilities().contains(Capability.SEPARATE_PARTS);
    Expect.equal(
        reader + " does not hold what was sent", expected.items(separate), actual.items(separate));
  }

  void expectContent(String reader, List<Step> steps, List<CodecMessage<M>> messages) {
    expectHoldings(reader, MessageContents.toldBy(steps), holdings(messages));
  }

  void expectView(String reader, List<Shown> expected, List<WireMessage> deliveries) {
    Expect.equal(reader + " differs from the live subscriber", expected, view(deliveries));
  }

  /** Checks a reader of plain events, and an accumulator against an undisturbed subscriber. */
  void expectUnchanged(
      String reader, List<Step> steps, ObservedChannel on, List<WireMessage> deliveries) {
    expectView(reader, view(on.live()), deliveries);
    expectContent(reader, steps, foldEvents(deliveries));
  }

  /** Checks the live subscriber against the steps, and history and every joiner against it. */
  void expectAllReaders(List<Step> steps, ObservedChannel on) {
    List<CodecMessage<M>> live = read(on.live());
    expectContent("The live subscriber", steps, live);
    expectAgreement(shown(live), on);
  }

  void expectAgreement(List<Shown> live, ObservedChannel on) {
    expectView("A reader of history", live, on.history());
    for (ObservedChannel.Joiner joiner : on.joiners()) {
      expectView(joiner.toString(), live, DeliveryVariants.concat(joiner.history(), joiner.live()));
    }
  }

  private String trace() {
    return (stage == null ? "" : "\nWire trace:" + TracePrinter.ofWrites(stage.writes()))
        + (delivered.isEmpty()
            ? ""
            : "\nThe last reader got:" + TracePrinter.ofDeliveries(delivered));
  }
}
