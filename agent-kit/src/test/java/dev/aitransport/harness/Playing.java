package dev.aitransport.harness;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.harness.Dialogue.Move;
import dev.aitransport.harness.Dialogue.Turn;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * What came of one playing of a dialogue.
 *
 * @param requests the bodies that the provider got
 * @param answers for each turn that was not stopped, its text
 * @param failure what ended the dialogue early, or null
 */
record Playing(List<JsonNode> requests, List<String> answers, String failure) {
  /** The user of one form of the application. */
  interface User {
    String ask(Turn turn) throws Exception;

    /** {@code lastRequest} is the number of the request whose answer does not end. */
    void askAndStop(Turn turn, int lastRequest) throws Exception;
  }

  static Playing plain(Deployment application, List<Turn> turns) throws Exception {
    try (ScriptedModel model = ScriptedModel.start();
        Deployment.Plain plain = application.plain(model)) {
      return play(turns, model, new PlainUser(plain, model));
    }
  }

  static Playing onChannel(Deployment application, List<Turn> turns) throws Exception {
    try (ScriptedModel model = ScriptedModel.start();
        ChannelUser user = new ChannelUser(application, model)) {
      return play(turns, application.takesTurns() ? model.requireAlternatingTurns() : model, user);
    }
  }

  private static Playing play(List<Turn> turns, ScriptedModel model, User user) throws Exception {
    List<String> answers = new ArrayList<>();
    String failure = null;
    try {
      for (Turn turn : turns) {
        List<Script> rounds = new ArrayList<>(turn.rounds());
        int last = rounds.size() - 1;
        if (turn.move() == Move.STOP) {
          rounds.set(last, rounds.get(last).gate(new CompletableFuture<>()));
        }
        model.enqueue(rounds.toArray(Script[]::new));
        if (turn.move() == Move.STOP) {
          user.askAndStop(turn, model.exchanges().size() + last);
        } else {
          answers.add(user.ask(turn));
        }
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

  private static final class PlainUser implements User {
    private final Deployment.Plain application;
    private final ScriptedModel model;
    private Runnable takeBackLatest;

    PlainUser(Deployment.Plain application, ScriptedModel model) {
      this.application = application;
      this.model = model;
    }

    @Override
    public String ask(Turn turn) throws Exception {
      if (turn.move() != Move.ASK) {
        takeBackLatest.run();
      }
      takeBackLatest = application.checkpoint();
      return application.ask(turn);
    }

    @Override
    public void askAndStop(Turn turn, int lastRequest) throws Exception {
      takeBackLatest = application.checkpoint();
      FutureTask<String> asking = new FutureTask<>(() -> application.ask(turn));
      Thread thread = new Thread(asking);
      thread.start();
      model.awaitExchange(lastRequest);
      asking.cancel(true);
      thread.join();
      takeBackLatest.run();
    }
  }
}
