package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Step;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The rules on headers, and on traffic that the codec did not write. */
public final class WireRules {
  private static final List<String> STREAM_HEADERS =
      List.of(WireNames.STREAM, WireNames.STREAM_ID, WireNames.STATUS, WireNames.DISCRETE);
  private static final Headers ROUTING = Trial.replyRouting(Trial.REPLY_ID);
  private static final Headers STRANGER =
      Trial.replyRouting("noise").with(WireNames.RUN_ID, "other");
  private static final List<JsonNode> ODD_DATA =
      List.of(
          TextNode.valueOf("{\"broken\":"),
          MissingNode.getInstance(),
          TextNode.valueOf(""),
          JsonNodeFactory.instance.objectNode(),
          JsonNodeFactory.instance.arrayNode().addNull().add(1),
          JsonNodeFactory.instance.binaryNode(new byte[] {0, -1}));

  private WireRules() {}

  public static <I, M> void headers(Trial<I, ?, ?, M> trial, Reply reply, M message) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel stage = trial.tell(steps);
    Map<String, Extras> openings = new HashMap<>();
    for (RecordedWrite write : stage.writes()) {
      for (int i = 0; i < write.messages().size(); i++) {
        Extras extras = write.messages().get(i).extras();
        expectTiers(extras);
        Expect.equal("A write lacks the run's routing", ROUTING, withoutStreamHeaders(extras));
        expectRepeated(openings.computeIfAbsent(write.serials().get(i), s -> extras), extras);
      }
    }
    trial.expectUnchanged(
        "A reader of stream headers in the codec tier",
        steps,
        stage,
        stage.live().stream().map(WireRules::withStreamHeadersInCodecTier).toList());
    trial
        .send(stage, trial.codec.createUserMessage(message), "question", null)
        .forEach(sent -> expectTiers(sent.extras()));
  }

  private static void expectTiers(Extras extras) {
    Expect.that(
        extras.codec().get(WireNames.KIND) != null, "A write lacks the codec header 'kind'");
    for (String name : extras.codec().asMap().keySet()) {
      Expect.that(
          !STREAM_HEADERS.contains(name) && extras.transport().get(name) == null,
          "The codec header '" + name + "' has the name of a transport header; rename it");
    }
  }

  private static void expectRepeated(Extras opening, Extras later) {
    // A close may add codec headers or override them, but not drop any.
    Headers codec =
        WireNames.isClosed(later) ? opening.codec().merge(later.codec()) : opening.codec();
    Expect.equal("An append does not repeat its codec headers", codec, later.codec());
    Expect.equal(
        "An append does not repeat its transport headers",
        opening.transport().with(WireNames.STATUS, null),
        later.transport().with(WireNames.STATUS, null));
  }

  private static Headers withoutStreamHeaders(Extras extras) {
    Map<String, String> rest = new HashMap<>(extras.transport().asMap());
    STREAM_HEADERS.forEach(rest::remove);
    return Headers.of(rest);
  }

  private static WireMessage withStreamHeadersInCodecTier(WireMessage message) {
    Extras extras = message.extras();
    Headers codec = extras.codec();
    for (String name : STREAM_HEADERS) {
      codec = codec.with(name, extras.transport().get(name));
    }
    return DeliveryVariants.withExtras(message, Extras.of(withoutStreamHeaders(extras), codec));
  }

  public static <I, M> void noise(Trial<I, ?, ?, M> trial, Reply reply, M message) {
    List<Step> steps = ReplySteps.of(reply);
    ObservedChannel clean = trial.tell(steps);
    List<RecordedWrite> writes = clean.writes();
    List<Trial.Shown> undisturbed = trial.view(clean.live());
    trial.send(clean, trial.codec.createUserMessage(message), "question", null);
    Stream.of(
            trial.codec.createToolResult("unknown", JsonNodeFactory.instance.objectNode()),
            trial.codec.createToolError("unknown", "failed"),
            trial.codec.createApproval("unknown", true, null))
        .flatMap(Optional::stream)
        .forEach(answer -> trial.send(clean, answer, "answer", null));
    List<WireMessage> models = clean.history();

    ObservedChannel foreign = among(trial, writes, models, WireRules::foreign);
    trial.expectView("A reader of foreign messages", undisturbed, foreign.live());
    trial.expectAgreement(undisturbed, foreign);
    trial.foldEvents(foreign.live());

    // A codec may make something of these, but only within the message that they name.
    ObservedChannel malformed =
        among(trial, writes, models, model -> malformed(model, STRANGER, trial.choices));
    List<Trial.Shown> all = trial.view(malformed.live());
    Expect.equal(
        "Malformed payloads disturbed another message",
        undisturbed,
        all.stream().filter(shown -> shown.id().equals(Trial.REPLY_ID)).toList());
    trial.expectAgreement(all, malformed);
    trial.shown(trial.foldEvents(malformed.live()));

    ObservedChannel inside =
        among(trial, writes, models, model -> malformed(model, ROUTING, trial.choices));
    List<CodecMessage<M>> messages = trial.read(inside.live());
    Expect.that(
        keeps(MessageContents.toldBy(steps), trial.holdings(messages)),
        "Malformed payloads within a reply removed some of its content");
    trial.expectAgreement(trial.shown(messages), inside);
  }

  private static boolean keeps(MessageContents sent, MessageContents held) {
    return sent.items(true).stream()
        .allMatch(
            item ->
                item.id().isEmpty()
                    ? held.joined(item.kind()).contains(item.value().asText())
                    : held.byId(item.kind()).contains(item));
  }

  /** Plays the writes again, with noise modelled on each real message somewhere between them. */
  private static ObservedChannel among(
      Trial<?, ?, ?, ?> trial,
      List<RecordedWrite> writes,
      List<WireMessage> models,
      Function<WireMessage, List<OutgoingMessage>> noise) {
    ObservedChannel stage = trial.newStage();
    Deque<WireMessage> left = new ArrayDeque<>(trial.choices.shuffled(models));
    for (RecordedWrite write : writes) {
      if (!left.isEmpty() && !trial.choices.flip()) {
        noise.apply(left.removeFirst()).forEach(stage::inject);
      }
      stage.replay(write.kind(), write.serials(), write.messages(), write.fate());
    }
    left.forEach(model -> noise.apply(model).forEach(stage::inject));
    return stage;
  }

  private static List<OutgoingMessage> foreign(WireMessage model) {
    Extras extras = model.extras();
    Headers unknown = extras.codec().with(WireNames.KIND, "kind-of-the-future");
    return List.of(
        new OutgoingMessage("another-application", model.data(), extras),
        new OutgoingMessage(model.name(), model.data(), Extras.NONE),
        new OutgoingMessage(model.name(), model.data(), Extras.of(extras.transport(), unknown)));
  }

  private static List<OutgoingMessage> malformed(
      WireMessage model, Headers routing, TrialChoices choices) {
    Extras extras = model.extras();
    Headers transport = extras.transport().merge(routing);
    Headers bare = Headers.EMPTY.with(WireNames.KIND, extras.codec().get(WireNames.KIND));
    Map<String, String> garbled = new HashMap<>(extras.codec().asMap());
    garbled.replaceAll((name, value) -> name.equals(WireNames.KIND) ? value : "{not json");
    Headers otherForm =
        transport
            .with(WireNames.STREAM, Boolean.toString(!WireNames.isStream(extras)))
            .with(WireNames.STATUS, WireNames.COMPLETE);
    return List.of(
        new OutgoingMessage(model.name(), choices.among(ODD_DATA), Extras.of(transport, bare)),
        new OutgoingMessage(
            model.name(), choices.among(ODD_DATA), Extras.of(transport, Headers.of(garbled))),
        new OutgoingMessage(model.name(), model.data(), Extras.of(otherForm, bare)));
  }

  public static void delete(Trial<?, ?, ?, ?> trial, Reply reply) {
    ObservedChannel stage =
        trial.tell(trial.newStage().withJoiners(), ReplySteps.of(reply), trial.choices);
    String serial = trial.choices.among(stage.history()).serial();
    List<Trial.Shown> without =
        trial.view(stage.history().stream().filter(m -> !m.serial().equals(serial)).toList());
    stage.delete(serial);
    Expect.equal(
        "A deleted message still shows to the live subscriber", without, trial.view(stage.live()));
    trial.expectAgreement(without, stage);
  }
}
