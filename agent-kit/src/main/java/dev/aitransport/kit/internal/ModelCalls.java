package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.MessageMapper.Kind;
import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.CallObserver;
import dev.aitransport.spi.internal.FailureLog;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.vercel.UIChunk.FinishReason;
import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Calls the model for one reply: fits each prompt, and sees to how each stream ends. */
final class ModelCalls<O, M> {
  private static final String CUT_SHORT =
      "The model's stream ended without a finish reason, so the answer may be cut short; ask again";
  private static final String BROKE_OFF = "The model broke off with an error; try again";

  private final LoopSettings<O, M> settings;
  private final LiveReply<O> reply;
  private final ModelClient<O, M> model;
  private final RememberedQuestions<M> questions;
  private final Seals seals;
  private final LinkDownloads downloads;

  /** Once the provider has refused the files of earlier turns, no further round sends them. */
  private volatile boolean sendsPlainly;

  /** Set once the question has failed together with the unanswered ones before it. */
  private volatile boolean alone;

  ModelCalls(
      LoopSettings<O, M> settings, LiveReply<O> reply, ModelClient<O, M> model, TurnContext turn) {
    this.settings = settings;
    this.reply = reply;
    this.model = model;
    this.questions = new RememberedQuestions<>(settings.messages(), settings.questionKeys(), turn);
    this.seals = new Seals(settings.questionKeys(), turn);
    this.downloads = new LinkDownloads(settings.allowedDownloads());
  }

  /**
   * Opens the round first, so that the opening messages travel while the model thinks.
   *
   * @param then what follows if the stream ends well
   */
  void call(List<M> prompt, Consumer<FinishReason> then) {
    reply.write(ReplyWriter::inRound);
    reply.runOn(settings.hookThreads(), () -> new Call(prompt, then).start());
  }

  /** Returns what the model is sent of a prompt. */
  List<M> fit(List<M> prompt) {
    MessageMapper<M> mapper = settings.messages();
    List<M> known =
        TurnTaking.joinUnanswered(
            questions.restoreIn(seals.openIn(TurnTaking.withoutRefused(prompt, mapper), mapper)),
            mapper);
    return rules().fit(settings.window().apply(known, mapper));
  }

  /** Returns a failure of the adapter's with what readers are to be told of it. */
  Throwable explained(Throwable thrown) {
    Throwable failure = Failures.unwrap(thrown);
    FailureKind kind = FailureKind.of(failure, model);
    return kind == null ? failure : kind.explanation().attachTo(failure);
  }

  private ProviderFit<M> rules() {
    return new ProviderFit<>(settings.messages(), model.provider(), downloads);
  }

  private final class Call implements LiveReply.StreamListener {
    private final MessageMapper<M> mapper = settings.messages();
    private final ProviderFit<M> rules = rules();
    private final List<M> prompt;
    private final Consumer<FinishReason> then;
    private final List<M> asked;
    private final List<M> sent;
    private final int resultsBefore = reply.resultsWritten();
    private volatile boolean remembered;
    private volatile boolean marked;
    private volatile CallObserver.Call traced = CallObserver.Call.UNOBSERVED;

    Call(List<M> prompt, Consumer<FinishReason> then) {
      this.prompt = prompt;
      this.then = then;
      this.asked = alone ? TurnTaking.latestAlone(prompt, mapper) : prompt;
      List<M> fitted = fit(asked);
      this.sent = sendsPlainly ? Objects.requireNonNullElse(rules.plainer(fitted), fitted) : fitted;
      this.remembered = !Prompts.endsWith(Kind.USER, prompt, mapper);
    }

    void start() {
      if (!model.tracesItself()) {
        CallObserver.Call begun = reply.scope().modelCall();
        traced = begun;
        reply.whenOver(() -> begun.end(null));
      }
      traced.run(() -> reply.stream(() -> model.stream(sent), this));
    }

    @Override
    public void begun() {
      if (asked.size() < prompt.size() && !marked) {
        marked = true;
        reply.write(writer -> writer.note(WireMetadata.empty().put(NoteKeys.ALONE, true)));
      }
      M question = remembered ? null : model.rememberedQuestion();
      if (question != null) {
        remembered = true;
        ObjectNode notes = questions.seal(asked, sent.get(sent.size() - 1), question);
        if (notes != null) {
          reply.write(writer -> writer.note(notes));
        }
      }
    }

    @Override
    public void ended(@Nullable FinishReason reason) {
      begun();
      if (reason == null || reason == FinishReason.ERROR) {
        String text = reason == null ? CUT_SHORT : BROKE_OFF;
        fail(
            new TransportException(TransportException.REPLY_FAILED, text), FailureKind.UNREACHABLE);
      } else {
        traced.end(null);
        noteWhatIsRemembered(reason);
        then.accept(reason);
      }
    }

    private void noteWhatIsRemembered(FinishReason reason) {
      String text = reason == FinishReason.CONTENT_FILTER ? null : model.rememberedAnswer();
      if (model.wasTurnedAway()) {
        reply.write(writer -> writer.note(WireMetadata.empty().put(NoteKeys.REJECTED, true)));
      } else if (text != null && !text.equals(reply.lastRound().round().text())) {
        ObjectNode notes = seals.noteOfAnswer(text);
        reply.write(writer -> writer.note(notes));
      }
    }

    @Override
    public void failed(Throwable thrown, boolean hadSpoken) {
      Throwable failure = Failures.unwrap(thrown);
      traced.end(failure);
      FailureKind kind = FailureKind.of(failure, model);
      boolean mayBeAFile = kind == FailureKind.REJECTED || kind == FailureKind.TOO_LONG;
      if (mayBeAFile && !hadSpoken && !sendsPlainly && rules.plainer(sent) != null) {
        sendsPlainly = true;
        FailureLog.warn(
            LoopSettings.LOG,
            "The prompt was refused, and is sent again without earlier files and signatures",
            failure);
        call(prompt, then);
        return;
      }
      if (!hadSpoken && !alone && mayBeAnUnansweredQuestion(kind)) {
        alone = true;
        FailureLog.warn(
            LoopSettings.LOG,
            "The question is asked again without the unanswered ones before it",
            failure);
        call(prompt, then);
        return;
      }
      begun();
      fail(kind == null ? thrown : kind.explanation().attachTo(failure), kind);
    }

    /** An application's exception may be for a file, where it expects only text. */
    private boolean mayBeAnUnansweredQuestion(@Nullable FailureKind kind) {
      List<M> joined = TurnTaking.unansweredBefore(prompt, prompt.size() - 1, mapper);
      return kind != null
          ? kind.isOfThePrompt() && !joined.isEmpty()
          : joined.stream()
              .filter(message -> mapper.kindOf(message) == Kind.USER)
              .flatMap(message -> mapper.readUser(message).parts().stream())
              .anyMatch(UIPart.File.class::isInstance);
    }

    private void fail(Throwable failure, @Nullable FailureKind kind) {
      traced.end(failure);
      boolean afterResults =
          Prompts.endsWith(Kind.RESULTS, prompt, mapper) || reply.resultsWritten() > resultsBefore;
      if (afterResults
          ? kind != null && kind.isOfThePrompt() && kind != FailureKind.GUARDED
          : kind == FailureKind.GUARDED || questionNeedsAMark(kind)) {
        reply.write(
            writer -> {
              writer.inRound();
              writer.note(WireMetadata.empty().put(NoteKeys.REJECTED, true));
            });
      }
      reply.fail(failure);
    }

    /**
     * Later prompts lose a failed run with its first question. That is too much if this one steers
     * the run, and too little if an unanswered one was refused with it.
     */
    private boolean questionNeedsAMark(@Nullable FailureKind kind) {
      int last = prompt.size() - 1;
      return last > 0
          && (Prompts.steers(prompt, last, mapper)
              || ((kind == null || kind.isOfThePrompt())
                  && TurnTaking.isFiller(prompt.get(last - 1), mapper)));
    }
  }
}
