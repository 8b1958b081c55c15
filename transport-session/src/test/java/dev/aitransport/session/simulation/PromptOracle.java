package dev.aitransport.session.simulation;

import static dev.aitransport.session.simulation.ChannelLog.header;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.Send;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.session.simulation.Tally.Event;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Holds each prompt against what its asker saw when asking. */
public final class PromptOracle {
  /** What a writer added to a run: the model's whole text, or a steering message. */
  public record Written(String runId, String text) {}

  /** The question is null for a regenerate. */
  private record Ask(List<ViewMessage<UIMessage>> screen, boolean partial, UIMessage question) {}

  private record Prompt(String runId, List<UIMessage> messages, ChannelLog log) {}

  private enum Verdict {
    REQUIRED,
    FORBIDDEN,
    /** It changed after the question, so the agent may or may not have known. */
    EITHER
  }

  private final Tally tally;
  private final Map<String, Ask> asks = new HashMap<>();
  private final Map<String, Written> written = new HashMap<>();
  private final Map<String, Written> lastOfRun = new HashMap<>();
  private final List<Prompt> prompts = new ArrayList<>();

  public PromptOracle(Tally tally) {
    this.tally = tally;
  }

  /** Takes the messages above a question, an edit, or the answer to be regenerated. */
  public void asked(
      Send<?> send, List<ViewMessage<UIMessage>> screen, boolean partial, UIMessage question) {
    asks.put(send.invocation().inputEventId(), new Ask(screen, partial, question));
  }

  public void wrote(String messageId, String runId, String text) {
    written.put(messageId, new Written(runId, text));
    lastOfRun.put(runId, new Written(runId, text));
  }

  public Written written(String messageId) {
    return written.get(messageId);
  }

  public Written lastWrittenBy(String runId) {
    return lastOfRun.get(runId);
  }

  public void prompted(String runId, List<UIMessage> messages, ChannelLog log) {
    prompts.add(new Prompt(runId, messages, log));
  }

  public void check() {
    for (Prompt prompt : prompts) {
      tally.count(Event.PROMPTS);
      WireMessage question = prompt.log().question(prompt.runId()).orElseThrow();
      Ask ask = asks.get(header(question, WireNames.EVENT_ID));
      try {
        check(prompt, ask, question);
      } catch (AssertionError failure) {
        throw new AssertionError(
            "The prompt of run %s was %s, and its asker saw %s"
                .formatted(
                    prompt.runId(),
                    prompt.messages().stream().map(PromptOracle::label).toList(),
                    ask.screen().stream().map(shown -> label(shown.message())).toList()),
            failure);
      }
    }
  }

  private static String label(UIMessage message) {
    return message.role() == UIMessage.Role.USER ? message.text() : message.id();
  }

  private void check(Prompt prompt, Ask ask, WireMessage question) {
    ChannelLog whenAsked = prompt.log().before(question);
    String parent = ask.question() == null ? header(question, WireNames.PARENT) : "";
    List<String> continued = continuedRuns(ask, parent);
    for (ViewMessage<UIMessage> shown : ask.screen()) {
      String id = prompt.log().writersIdOf(shown.message().id());
      Optional<UIMessage> given =
          prompt.messages().stream().filter(message -> message.id().equals(id)).findFirst();
      Verdict verdict =
          shown.id().equals(parent) || continued.contains(shown.runId())
              ? Verdict.EITHER
              : shown.runId() == null
                  ? ofQuestion(shown, ask, whenAsked, prompt.log())
                  : ofPartOfRun(shown, ask, whenAsked, prompt.log());
      if (verdict == Verdict.REQUIRED
          && ask.partial()
          && (mayBeOnAnotherBranch(shown, ask, whenAsked)
              || isReplacedOnScreen(shown, ask, whenAsked))) {
        continue;
      }
      if (verdict == Verdict.FORBIDDEN) {
        tally.count(Event.MESSAGES_FORBIDDEN);
        assertThat(given).as("%s, whose run failed", label(shown.message())).isEmpty();
      } else if (verdict == Verdict.REQUIRED) {
        tally.count(Event.MESSAGES_REQUIRED);
        assertThat(given).as(label(shown.message())).isPresent();
        checkText(shown.message(), given.orElseThrow());
      }
    }
    checkEnding(prompt, ask, parent);
  }

  /**
   * A view that lacks older history cannot know of a branching above what it holds. It loads that
   * when it asks, which {@code PromptTest} checks.
   */
  private static boolean mayBeOnAnotherBranch(
      ViewMessage<UIMessage> shown, Ask ask, ChannelLog log) {
    String id = shown.id();
    String runId = shown.runId();
    boolean aboveScreen = false;
    while (!id.isEmpty()) {
      String at = id;
      aboveScreen |= ask.screen().stream().noneMatch(one -> one.id().equals(at));
      Optional<WireMessage> opening =
          runId != null
              ? log.start(runId)
              : log.with(WireNames.INPUT, WireNames.MESSAGE_ID, id).findFirst();
      if (opening.isEmpty()) {
        return false;
      }
      String parent = header(opening.get(), WireNames.PARENT);
      boolean hasVersions =
          runId != null
              ? log.with(WireNames.RUN_START, WireNames.PARENT, parent).count() > 1
                  || log.isForked(runId)
                  || log.with(WireNames.RUN_START, WireNames.REGENERATES, id).findAny().isPresent()
                  || !header(opening.get(), WireNames.REGENERATES).isEmpty()
              : log.with(WireNames.INPUT, WireNames.FORK_OF, id).findAny().isPresent()
                  || !header(opening.get(), WireNames.FORK_OF).isEmpty();
      if (hasVersions
          && (aboveScreen || ask.screen().stream().noneMatch(one -> one.id().equals(parent)))) {
        return true;
      }
      id = parent;
      runId = log.runHolding(parent).orElse(null);
    }
    return false;
  }

  /** Without the start of a run, a view shows its end above the regenerate that replaces it. */
  private static boolean isReplacedOnScreen(ViewMessage<UIMessage> shown, Ask ask, ChannelLog log) {
    return ask.screen().stream()
        .filter(one -> one.runId() != null)
        .flatMap(one -> log.start(one.runId()).stream())
        .map(start -> header(start, WireNames.REGENERATES))
        .filter(id -> !id.isEmpty())
        .flatMap(id -> log.runHolding(id).stream())
        .anyMatch(replaced -> replaced.equals(shown.runId()));
  }

  /** A regenerate that starts in the middle of a run goes on from it, however that run ended. */
  private static List<String> continuedRuns(Ask ask, String parent) {
    return new ArrayList<>(
        ask.screen().stream()
            .filter(shown -> shown.id().equals(parent) && shown.runId() != null)
            .map(ViewMessage::runId)
            .toList());
  }

  private void checkText(UIMessage seen, UIMessage given) {
    Written whole = written.get(seen.id());
    // An append that the channel repeated shows until the stream is written again.
    if (whole == null || whole.text().startsWith(seen.text())) {
      assertThat(given.text()).as("the text of %s", label(seen)).startsWith(seen.text());
    }
  }

  /** An answer whose first output was acknowledged but dropped goes by its id on the channel. */
  private String writerOf(UIMessage message, ChannelLog log) {
    Written whole = written.get(message.id());
    return whole != null
        ? whole.runId()
        : log.with(WireNames.OUTPUT, WireNames.MESSAGE_ID, message.id())
            .map(output -> header(output, WireNames.RUN_ID))
            .findFirst()
            .orElse("");
  }

  private void checkEnding(Prompt prompt, Ask ask, String parent) {
    List<String> own = prompt.log().lineage(prompt.runId());
    Optional<String> last =
        prompt.messages().stream()
            .filter(message -> !own.contains(writerOf(message, prompt.log())))
            .reduce((a, b) -> b)
            .map(PromptOracle::label);
    Optional<UIMessage> question =
        Optional.ofNullable(ask.question())
            .or(
                () ->
                    ask.screen().stream()
                        .filter(shown -> shown.id().equals(parent) && shown.runId() == null)
                        .map(ViewMessage::message)
                        .findFirst());
    question.ifPresent(asked -> assertThat(last).as("the prompt's end").contains(label(asked)));
  }

  private Verdict ofQuestion(
      ViewMessage<UIMessage> question, Ask ask, ChannelLog whenAsked, ChannelLog now) {
    // A view shows its own question before the channel has it, and that may never happen. A fork
    // has no run id before it starts, and its copies follow a retry of the run that it copies.
    if (question.message().role() != UIMessage.Role.USER
        || whenAsked
            .with(WireNames.INPUT, WireNames.MESSAGE_ID, question.id())
            .findAny()
            .isEmpty()) {
      return Verdict.EITHER;
    }
    List<String> runs =
        now.with(WireNames.RUN_START, WireNames.PARENT, question.id())
            .map(start -> header(start, WireNames.RUN_ID))
            .toList();
    List<String> seen =
        ask.screen().stream()
            .map(ViewMessage::runId)
            .filter(id -> id != null && runs.contains(id))
            .toList();
    List<Verdict> verdicts =
        (seen.isEmpty() ? runs : seen)
            .stream().map(runId -> ofRun(runId, ask, whenAsked, now)).distinct().toList();
    return verdicts.isEmpty()
        ? Verdict.REQUIRED
        : verdicts.size() == 1 ? verdicts.get(0) : Verdict.EITHER;
  }

  private Verdict ofPartOfRun(
      ViewMessage<UIMessage> shown, Ask ask, ChannelLog whenAsked, ChannelLog now) {
    boolean unpublished =
        shown.message().role() == UIMessage.Role.USER
            && whenAsked
                .with(WireNames.INPUT, WireNames.MESSAGE_ID, shown.id())
                .findAny()
                .isEmpty();
    boolean replaced =
        now.start(shown.runId()).isEmpty()
            || now.isForked(shown.runId())
            || now.wasRetried(shown.id());
    return unpublished || replaced ? Verdict.EITHER : ofRun(shown.runId(), ask, whenAsked, now);
  }

  private Verdict ofRun(String runId, Ask ask, ChannelLog whenAsked, ChannelLog now) {
    if (!now.hasFailed(runId)) {
      return Verdict.REQUIRED;
    }
    if (now.hasCalledATool(runId)) {
      boolean callStands =
          ask.screen().stream()
              .filter(shown -> runId.equals(shown.runId()) && !now.wasRetried(shown.id()))
              .anyMatch(shown -> !shown.message().toolCalls().isEmpty());
      return callStands ? Verdict.REQUIRED : Verdict.EITHER;
    }
    return whenAsked.hasFailed(runId) && !isContinued(runId, now)
        ? Verdict.FORBIDDEN
        : Verdict.EITHER;
  }

  /** Returns whether a regenerate has started in the middle of this run. */
  private static boolean isContinued(String runId, ChannelLog log) {
    return log.messages().stream()
        .filter(message -> header(message, WireNames.RUN_ID).equals(runId))
        .map(message -> header(message, WireNames.MESSAGE_ID))
        .filter(id -> !id.isEmpty())
        .distinct()
        .anyMatch(id -> log.with(WireNames.RUN_START, WireNames.PARENT, id).findAny().isPresent());
  }
}
