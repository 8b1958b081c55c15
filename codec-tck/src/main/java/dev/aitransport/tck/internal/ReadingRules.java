package dev.aitransport.tck.internal;

import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Reply.Kind;
import dev.aitransport.tck.Step;
import java.util.ArrayList;
import java.util.List;

/** The rules on readers who come late, or get the same traffic in another form. */
public final class ReadingRules {
  private ReadingRules() {}

  public static void joinWithHistory(Trial<?, ?, ?, ?> trial, Reply reply) {
    ObservedChannel stage =
        trial.tell(trial.newStage().withJoiners(), ReplySteps.of(reply), trial.choices);
    List<Trial.Shown> full = trial.view(stage.live());
    for (ObservedChannel.Joiner joiner : stage.joiners()) {
      List<WireMessage> live = joiner.live();
      trial.expectView(joiner.toString(), full, DeliveryVariants.concat(joiner.history(), live));
      int early = live.size() - trial.choices.below(live.size() + 1);
      trial.expectView(
          joiner + ", whose history came late,",
          full,
          DeliveryVariants.concat(
              DeliveryVariants.concat(live.subList(0, early), joiner.history()),
              live.subList(early, live.size())));
    }
  }

  public static <M> void joinWithoutHistory(Trial<?, ?, ?, M> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage =
        trial.tell(trial.newStage().withJoiners(), steps, TrialChoices.plainest());
    MessageContents whole = MessageContents.toldBy(steps);
    List<Class<?>> replyOpening = eventTypes(trial, stage.createdInFirstStep());
    for (ObservedChannel.Joiner joiner : stage.joiners()) {
      expectOpenings(trial, stage, joiner, replyOpening);
      MessageContents due = MessageContents.toldBy(steps.subList(joiner.step(), steps.size()));
      MessageContents got = trial.holdings(trial.foldEvents(joiner.live()));
      for (Kind kind : List.of(Kind.TEXT, Kind.REASONING)) {
        String text = got.joined(kind);
        if (!text.endsWith(due.joined(kind)) || !whole.joined(kind).endsWith(text)) {
          Expect.equal(joiner + " lacks the full " + kind, due.joined(kind), text);
        }
      }
      Expect.that(
          got.byId(Kind.TOOL_CALL).containsAll(due.byId(Kind.TOOL_CALL)),
          joiner + " lacks some of " + due.byId(Kind.TOOL_CALL));
    }
  }

  /** Events are opaque to the kit, so it compares their classes with those of an early reader. */
  private static void expectOpenings(
      Trial<?, ?, ?, ?> trial,
      ObservedChannel stage,
      ObservedChannel.Joiner joiner,
      List<Class<?>> replyOpening) {
    List<WireMessage> live = joiner.live();
    int first = 0;
    while (first < live.size() && !WireNames.isStream(live.get(first).extras())) {
      first++;
    }
    if (first == live.size()) {
      return;
    }
    WireMessage met = live.get(first);
    List<WireMessage> before = live.subList(0, first);
    List<WireMessage> created =
        stage.live().stream().filter(m -> m.serial().equals(met.serial())).limit(1).toList();
    List<Class<?>> opening = eventTypes(trial, DeliveryVariants.concat(before, created));
    List<Class<?>> got = eventTypes(trial, live.subList(0, first + 1));
    Expect.equal(
        joiner + " does not get a stream's opening events first",
        opening,
        got.subList(0, Math.min(opening.size(), got.size())));
    Expect.that(
        got.containsAll(replyOpening),
        "%s gets %s, without the events that open a reply, %s; a LifecycleTracker supplies them"
            .formatted(joiner, got, replyOpening));
  }

  private static List<Class<?>> eventTypes(Trial<?, ?, ?, ?> trial, List<WireMessage> deliveries) {
    List<Class<?>> types = new ArrayList<>();
    trial.decode(deliveries).forEach(d -> d.outputs().forEach(o -> types.add(o.getClass())));
    return types;
  }

  public static void history(Trial<?, ?, ?, ?> trial, Reply reply) {
    ObservedChannel stage = trial.tell(trial.newStage(), ReplySteps.of(reply), trial.choices);
    List<Trial.Shown> live = trial.view(stage.live());
    for (int size = stage.history().size(); size > 0; size--) {
      List<List<WireMessage>> pages = stage.pages(size);
      for (List<List<WireMessage>> order : List.of(pages, trial.choices.shuffled(pages))) {
        trial.expectView(
            "A reader of history in pages of " + size,
            live,
            order.stream().flatMap(List::stream).toList());
      }
    }
  }

  public static void repeats(Trial<?, ?, ?, ?> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage = trial.tell(trial.newStage().withJoiners(), steps, trial.choices);
    List<WireMessage> live = stage.live();
    trial.expectUnchanged(
        "A reader of repeats", steps, stage, DeliveryVariants.withRepeats(live, trial.choices));
    trial.expectUnchanged(
        "A reader of live traffic and then history",
        steps,
        stage,
        DeliveryVariants.concat(live, stage.history()));
    trial.expectUnchanged(
        "A reader of history that overlaps live traffic",
        steps,
        stage,
        DeliveryVariants.concat(trial.choices.among(stage.joiners()).history(), live));
  }

  public static void rollUps(Trial<?, ?, ?, ?> trial, Reply reply) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage = trial.tell(steps);
    List<WireMessage> merged = DeliveryVariants.withMerges(stage.live(), trial.choices);
    trial.expectUnchanged("A reader of merged appends", steps, stage, merged);
    for (List<WireMessage> traffic : List.of(stage.live(), merged)) {
      trial.expectUnchanged(
          "A reader of whole updates",
          steps,
          stage,
          DeliveryVariants.withWholeUpdates(traffic, trial.choices));
    }
  }
}
