package dev.aitransport.tck.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Step;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** The rules on appends that get lost. */
public final class RepairRules {
  private RepairRules() {}

  public static void lostAppends(Trial<?, ?, ?, ?> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    List<Trial.Shown> undisturbed = trial.view(trial.tell(steps).live());
    for (ObservedChannel.Faults faults :
        List.of(anySubset(trial.choices), RepairRules::closesOnly)) {
      ObservedChannel stage = trial.newStage().withJoiners().withFaults(faults);
      trial.expectAllReaders(steps, trial.tell(stage, steps, trial.choices));
      Expect.equal("Lost appends changed the messages", undisturbed, trial.view(stage.live()));
      Expect.that(
          !trial.accumulate(stage.history()).hasActiveStream(),
          "A stream whose close was lost is still open");
    }
  }

  public static <M> void onlyExtends(Trial<?, ?, ?, M> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage = trial.newStage().withFaults(anySubset(trial.choices));
    trial.tell(stage, steps, trial.choices);
    Map<String, String> texts = new HashMap<>();
    Set<String> closed = new HashSet<>();
    for (WireMessage delivery : stage.live()) {
      String known = texts.getOrDefault(delivery.serial(), "");
      String text = DeliveryVariants.track(texts, delivery);
      if (closed.contains(delivery.serial()) || !text.startsWith(known)) {
        Expect.equal("A write corrects text that readers already have", known, text);
      }
      if (WireNames.isClosed(delivery.extras())) {
        closed.add(delivery.serial());
      }
    }
    trial.expectContent("A reader that ignores corrections", steps, trial.foldEvents(stage.live()));
  }

  /** Plays the codec's writes again as the JavaScript SDK would make them. */
  public static void repairAfterClose(Trial<?, ?, ?, ?> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel clean = trial.tell(steps);
    List<Trial.Shown> undisturbed = trial.view(clean.live());
    Map<String, WireMessage> finals = new HashMap<>();
    clean.history().forEach(message -> finals.put(message.serial(), message));

    ObservedChannel stage = trial.newStage().withJoiners();
    boolean repairAtTheEnd = trial.choices.flip();
    Set<String> damaged = new LinkedHashSet<>();
    Consumer<String> repair =
        serial -> {
          WireMessage whole = requireNonNull(finals.get(serial));
          OutgoingMessage change = new OutgoingMessage(whole.name(), whole.data(), whole.extras());
          stage.replay(
              Metrics.Write.UPDATE, List.of(serial), List.of(change), RecordedWrite.Fate.APPLIED);
        };
    for (RecordedWrite write : clean.writes()) {
      boolean lost = write.kind() == Metrics.Write.APPEND && trial.choices.below(3) == 1;
      RecordedWrite.Fate fate = lost ? RecordedWrite.Fate.REFUSED : RecordedWrite.Fate.APPLIED;
      stage.replay(write.kind(), write.serials(), write.messages(), fate);
      if (lost) {
        damaged.add(write.serial());
      }
      if (write.closes() && !repairAtTheEnd && damaged.remove(write.serial())) {
        repair.accept(write.serial());
      }
    }
    damaged.forEach(repair);
    trial.expectAllReaders(steps, stage);
    Expect.equal("A late repair changed the messages", undisturbed, trial.view(stage.live()));
  }

  /** Fails any appends, and the first few of the updates that repair them. */
  private static ObservedChannel.Faults anySubset(TrialChoices choices) {
    AtomicInteger updates = new AtomicInteger();
    return (kind, change) ->
        kind == Metrics.Write.UPDATE && updates.incrementAndGet() > 3
            ? RecordedWrite.Fate.APPLIED
            : choices.among(List.of(RecordedWrite.Fate.values()));
  }

  private static RecordedWrite.Fate closesOnly(Metrics.Write kind, OutgoingMessage change) {
    return kind == Metrics.Write.APPEND && WireNames.isClosed(change.extras())
        ? RecordedWrite.Fate.REFUSED
        : RecordedWrite.Fate.APPLIED;
  }
}
