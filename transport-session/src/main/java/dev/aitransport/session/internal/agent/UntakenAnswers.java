package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SilenceRules;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Finds the answers that were published but never brought to an agent, and that must not be acted
 * on or shown when another answer resumes their run. The conversation's lock guards it.
 */
final class UntakenAnswers {
  private final Conversation<?, ?> conversation;
  private final Node<?, ?> run;
  private final LatestVersion trigger;
  private final List<LatestVersion> earlier;

  UntakenAnswers(Conversation<?, ?> conversation, Node<?, ?> run, LatestVersion trigger) {
    this.conversation = conversation;
    this.run = run;
    this.trigger = trigger;
    NodeState facts = run.facts();
    this.earlier =
        run.log().stream()
            .filter(
                message ->
                    facts.isAnswer(message)
                        && message.header(WireNames.FRAGMENT_OF) == null
                        && message.serial().compareTo(trigger.serial()) < 0
                        && facts.firstOpeningAfter(message.serial()).isEmpty()
                        && !facts.refuses(message))
            .toList();
  }

  /** Returns those that the hook refused, which a reader without the hook would go on showing. */
  List<LatestVersion> forbidden() {
    return lastOfEachSender(earlier.stream().filter(answer -> !run.allowsAnswer(answer)).toList());
  }

  /**
   * Returns those that say otherwise than the trigger and would win over it, as the first answer to
   * a call does. An approval whose send failed must not be carried out by the denial that follows.
   */
  List<LatestVersion> overruled() {
    long givenUp =
        trigger.changedAt() - SilenceRules.millis(conversation.settings().inputTimeout());
    List<LatestVersion> rivals =
        earlier.stream()
            .filter(run::shows)
            .filter(
                answer ->
                    Objects.equals(answer.creator(), trigger.creator())
                        || answer.changedAt() <= givenUp)
            .filter(answer -> !saysTheSame(answer.snapshot(), trigger.snapshot()))
            .toList();
    boolean blocked =
        !rivals.isEmpty()
            && !run.isChangedBy(trigger, List.of())
            && run.isChangedBy(trigger, rivals);
    return blocked ? lastOfEachSender(rivals) : List.of();
  }

  private static boolean saysTheSame(WireMessage a, WireMessage b) {
    return a.extras().codec().equals(b.extras().codec()) && a.data().equals(b.data());
  }

  /** A refusal covers its sender's earlier answers too. */
  private static List<LatestVersion> lastOfEachSender(List<LatestVersion> answers) {
    Map<Optional<String>, LatestVersion> last = new LinkedHashMap<>();
    answers.forEach(answer -> last.put(Optional.ofNullable(answer.creator()), answer));
    return List.copyOf(last.values());
  }
}
