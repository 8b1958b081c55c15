package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.Listeners;
import dev.aitransport.session.internal.Watcher;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.session.internal.tree.Place;
import dev.aitransport.session.internal.tree.Prompts;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.StoredMessage;
import dev.aitransport.spi.internal.Wire;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The reading side of a run: its prompt, its steering messages, and what a store should keep. */
final class RunContext<P, M> implements Watcher {
  private final Conversation<P, M> conversation;
  private final Codec<?, ?, P, M> codec;
  private final String runId;
  private final Listeners<String> steeringListeners;
  // The conversation's lock guards these.
  private final Set<String> announced = new HashSet<>();
  private final Set<String> pickedUp = new HashSet<>();
  private boolean prompted;

  RunContext(Conversation<P, M> conversation, Codec<?, ?, P, M> codec, String runId) {
    this.conversation = conversation;
    this.codec = codec;
    this.runId = runId;
    this.steeringListeners = new Listeners<>(conversation.settings().scheduler(), 1);
  }

  List<M> prompt() {
    synchronized (conversation) {
      Place<P, M> place = place();
      if (place == null) {
        throw new TransportException(
            TransportException.NOT_FOUND,
            "The run is no longer in memory; raise maxConversationBytes");
      }
      pickedUp.addAll(unanswered());
      prompted = true;
      List<M> prompt = Prompts.of(place, codec, conversation.settings().keepUnfinishedRuns());
      // Otherwise the agent would fold the echo of each token that it writes.
      place.node().stopFolding();
      return prompt;
    }
  }

  boolean hasSteering() {
    synchronized (conversation) {
      return !pickedUp.containsAll(unanswered());
    }
  }

  /**
   * Returns whether to reply again. A responder that did not read the prompt never takes steering
   * up.
   */
  boolean needsAnotherReply() {
    synchronized (conversation) {
      boolean again = prompted && hasSteering();
      prompted = false;
      return again;
    }
  }

  /** Returns the steering messages that the next reply acknowledges. */
  List<String> pickedUp() {
    synchronized (conversation) {
      return pickedUp.isEmpty()
          ? List.of()
          : unanswered().stream().filter(pickedUp::contains).toList();
    }
  }

  void onSteering(Runnable listener) {
    synchronized (conversation) {
      if (steeringListeners.isEmpty()) {
        conversation.watch(this);
      }
      steeringListeners.add(unused -> listener.run());
      changed();
    }
  }

  @Override
  public void changed() {
    unanswered().stream()
        .filter(id -> !pickedUp.contains(id) && announced.add(id))
        .forEach(steeringListeners::emit);
  }

  void close() {
    conversation.unwatch(this);
  }

  /** Returns the run, any fork that it continues, and the inputs above it. */
  List<WireMessage> toSave() {
    List<StoredMessage> messages = new ArrayList<>();
    synchronized (conversation) {
      Place<P, M> place = place();
      if (place == null) {
        return List.of();
      }
      Node<P, M> fork =
          conversation
              .tree()
              .node(
                  Node.Kind.FORK,
                  String.valueOf(place.node().facts().origin(Wire.INPUT_MESSAGE_ID)));
      messages.addAll(fork == null ? List.of() : fork.log());
      do {
        messages.addAll(place.node().log());
        place = place.parent();
      } while (place != null && place.node().kind() == Node.Kind.INPUT);
      return messages.stream()
          .sorted(Comparator.comparing(StoredMessage::serial))
          .map(StoredMessage::snapshot)
          .toList();
    }
  }

  private @Nullable Place<P, M> place() {
    return conversation.tree().layout().placeOf(conversation.tree().run(runId));
  }

  private List<String> unanswered() {
    Node<P, M> run = conversation.tree().run(runId);
    return run == null ? List.of() : run.facts().unansweredSteering();
  }
}
