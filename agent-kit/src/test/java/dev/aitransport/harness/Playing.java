package dev.aitransport.harness;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;

/**
 * What came of one playing of a dialogue.
 *
 * @param requests the bodies that the provider got
 * @param answers for each turn, its text
 * @param failure what ended the dialogue early, or null
 */
record Playing(List<JsonNode> requests, List<String> answers, String failure) {
  static Playing plain(Application<?, ?> application, Dialogue dialogue) throws Exception {
    try (ScriptedModel model = ScriptedModel.start()) {
      return play(dialogue, model, application.plain(model));
    }
  }

  /** The reader is a {@code useChat} front end's, and the provider insists on taking turns. */
  static <O, M> Playing onChannel(Application<O, M> application, Dialogue dialogue)
      throws Exception {
    MemoryHub hub = MemoryHub.create();
    try (ScriptedModel model = ScriptedModel.start().requireAlternatingTurns();
        Agent agent =
            Agent.create(
                hub.client("agent"),
                application.codec(),
                turn -> application.onChannel(model).reply(turn));
        var session =
            ClientSession.open(
                hub.client("ann").open("ai:c"),
                VercelCodec.create(),
                SessionOptions.builder().invoker(agent::handle).build())) {
      return play(dialogue, model, turn -> ask(session.view(), turn));
    }
  }

  private static String ask(View<UIChunk, UIMessage> view, Dialogue.Turn turn) throws Exception {
    List<UIPart> parts = new ArrayList<>(List.of(new UIPart.Text(turn.question())));
    if (turn.withImage()) {
      parts.add(new UIPart.File("data:image/png;base64," + Dialogue.IMAGE_DATA, "image/png"));
    }
    RunInfo run = view.send(new UIMessage("", UIMessage.Role.USER, parts)).result().get();
    if (run.error() != null) {
      throw run.error();
    }
    return view.snapshot().stream()
        .filter(shown -> run.id().equals(shown.runId()))
        .map(shown -> shown.message().text())
        .collect(Collectors.joining());
  }

  private static Playing play(Dialogue dialogue, ScriptedModel model, Application.Plain asker)
      throws Exception {
    List<String> answers = new ArrayList<>();
    String failure = null;
    try {
      for (Dialogue.Turn turn : dialogue.turns()) {
        model.enqueue(turn.rounds().toArray(Script[]::new));
        answers.add(asker.ask(turn));
      }
    } catch (ExecutionException | RuntimeException thrown) {
      failure = thrown.toString();
    }
    List<JsonNode> requests = model.exchanges().stream().map(one -> one.request().body()).toList();
    // The agent may ask again after a refusal, which must not hide it.
    Optional<String> refusal =
        model.exchanges().stream().flatMap(one -> one.refusal().stream()).findFirst();
    return new Playing(requests, answers, refusal.orElse(failure));
  }
}
