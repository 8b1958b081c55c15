package dev.aitransport.tck.internal;

import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Step;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The rules on how a reply stops, and on what a caller may keep. */
public final class LifecycleRules {
  private LifecycleRules() {}

  public static void cancel(Trial<?, ?, ?, ?> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    for (int told = 0; told <= steps.size(); told++) {
      cancelAfter(trial, steps.subList(0, told));
    }
  }

  private static <I, O, M> void cancelAfter(Trial<I, O, ?, M> trial, List<Step> steps) {
    ObservedChannel stage = trial.newStage();
    Encoder<I, O> encoder = trial.encoder(stage, Trial.replyRouting(Trial.REPLY_ID));
    steps.forEach(step -> trial.say(stage, encoder, step, trial.choices));
    boolean caughtUp = !trial.choices.flip();
    if (caughtUp) {
      stage.settle();
    }
    int before = stage.writes().size();
    encoder.cancel();
    encoder.cancel();
    stage.settle();
    Expect.that(!trial.accumulate(stage.live()).hasActiveStream(), "Cancel left a stream open");
    stage.await(encoder.close());

    Set<String> closed = new HashSet<>();
    for (int i = 0; i < stage.writes().size(); i++) {
      RecordedWrite write = stage.writes().get(i);
      Expect.that(!closed.contains(write.serial()), "A stream was written to after its close");
      if (write.closes()) {
        closed.add(write.serial());
      }
      if (write.closes() && caughtUp && i >= before) {
        Expect.equal(
            "Cancel closed a stream with the wrong status",
            WireNames.CANCELLED,
            write.change().extras().transport().get(WireNames.STATUS));
      }
    }
    List<CodecMessage<M>> live = trial.read(stage.live());
    Set<String> unsettled = callsOfOpenRound(steps);
    trial.expectHoldings(
        "After a cancel, the live subscriber",
        MessageContents.toldBy(steps).withoutCalls(unsettled),
        trial.holdings(live).withoutCalls(unsettled));
    trial.expectAgreement(trial.shown(live), stage);
  }

  /** Some frameworks confirm calls only when the round ends, so these may or may not show. */
  private static Set<String> callsOfOpenRound(List<Step> steps) {
    Set<String> ids = new HashSet<>();
    for (Step step : steps) {
      switch (step.type()) {
        case TOOL_START -> ids.add(step.id());
        case ROUND_START, FINISH -> ids.clear();
        default -> {}
      }
    }
    return ids;
  }

  public static <M> void snapshots(Trial<?, ?, ?, M> trial, Reply reply) {
    record Handed<M>(List<CodecMessage<M>> messages, List<Trial.Shown> then) {}
    List<Handed<M>> handed = new ArrayList<>();
    trial.accumulate(
        trial.tell(ReplySteps.of(reply)).live(),
        messages -> handed.add(new Handed<>(messages, trial.shown(messages))));
    for (Handed<M> kept : handed) {
      Expect.equal(
          "Messages changed after they were handed out", kept.then(), trial.shown(kept.messages()));
    }
  }

  public static <I, O, M> void close(Trial<I, O, ?, M> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage = trial.newStage();
    Encoder<I, O> encoder = trial.encoder(stage, Trial.replyRouting(Trial.REPLY_ID));
    steps
        .subList(0, trial.choices.below(steps.size() + 1))
        .forEach(step -> trial.say(stage, encoder, step, trial.choices));
    CompletableFuture<Void> first = encoder.close();
    stage.await(encoder.close());
    int writes = stage.writes().size();
    Expect.that(!trial.accumulate(stage.live()).hasActiveStream(), "Close left a stream open");
    stage.await(first);
    stage.await(encoder.close());

    expectRefusal(
        "An output", () -> steps.forEach(s -> trial.say(stage, encoder, s, trial.choices)));
    I input = trial.codec.createUserMessage(trial.codec.createTextMessage("Hello"));
    expectRefusal("An input", () -> encoder.publishInput(input));
    stage.settle();
    Expect.equal("Something was written after the close", writes, stage.writes().size());
  }

  private static void expectRefusal(String what, Runnable write) {
    try {
      write.run();
    } catch (TransportException refused) {
      return;
    }
    throw new AssertionError(what + " after the close must throw a TransportException");
  }

  public static void discoverable(Trial<?, ?, ?, ?> trial) {
    String name = trial.fixture.name();
    Expect.equal(
        "The provider named '" + name + "' creates another codec",
        trial.codec.getClass(),
        Codecs.load(name).getClass());
  }
}
