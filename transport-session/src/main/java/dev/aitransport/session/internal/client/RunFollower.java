package dev.aitransport.session.internal.client;

import dev.aitransport.session.internal.ConditionWait;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.ConversationWatcher;
import dev.aitransport.session.internal.tree.Node;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.LatestVersion;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One subscriber's decoder of one run: first what is already here, then what arrives. */
final class RunFollower<O> implements ConversationWatcher {
  private static final int MAX_BEHIND = 1 << 16;

  private final Conversation<?, ?> conversation;
  private final RunStates states;
  private final Decoder<?, O> decoder;
  private final ConditionWait.Condition<RunPosition> locator;
  private final SubmissionPublisher<O> outputs;

  private @Nullable RunPosition position;

  private RunFollower(
      Conversation<?, ?> conversation,
      RunStates states,
      Decoder<?, O> decoder,
      ConditionWait.Condition<RunPosition> locator) {
    this.conversation = conversation;
    this.states = states;
    this.decoder = decoder;
    this.locator = locator;
    this.outputs = new SubmissionPublisher<>(conversation.settings().executor(), MAX_BEHIND);
  }

  /**
   * Returns a publisher of a run's outputs.
   *
   * @param locator finds the run under the lock, so that not even an ephemeral output is missed
   * @param located gives the same, or says why there will be no run
   */
  static <O> Flow.Publisher<O> publisher(
      Conversation<?, ?> conversation,
      RunStates states,
      Codec<?, O, ?, ?> codec,
      ConditionWait.Condition<RunPosition> locator,
      Supplier<CompletableFuture<RunPosition>> located) {
    return subscriber ->
        new RunFollower<>(conversation, states, codec.createDecoder(), locator)
            .start(subscriber, located.get());
  }

  private void start(
      Flow.Subscriber<? super O> subscriber, CompletableFuture<RunPosition> located) {
    outputs.subscribe(subscriber);
    synchronized (conversation) {
      conversation.watch(this);
      changed();
    }
    located
        .thenCompose(
            found ->
                found.await(
                    conversation,
                    run ->
                        outputs.isClosed() || states.isOver(run)
                            ? Optional.of(run)
                            : Optional.empty()))
        .whenComplete(
            (run, thrown) -> {
              conversation.unwatch(this);
              if (thrown == null) {
                outputs.close();
              } else {
                outputs.closeExceptionally(Failures.unwrap(thrown));
              }
            });
  }

  @Override
  public void changed() {
    if (position != null) {
      return;
    }
    position = locator.check();
    Node<?, ?> run = position == null ? null : conversation.tree().run(position.runId());
    if (run != null) {
      run.log().forEach(message -> delivered(run, message.snapshot(), false));
    }
  }

  @Override
  public void delivered(Node<?, ?> run, WireMessage delivery, boolean live) {
    if (position == null
        || run.kind() != Node.Kind.RUN
        || !run.key().equals(position.runId())
        || delivery.serial().compareTo(position.after()) <= 0) {
      return;
    }
    LatestVersion stored = conversation.tree().message(delivery.serial());
    if (outputs.isClosed() || (stored != null && !run.shows(stored))) {
      return;
    }
    for (O output : decoder.decode(delivery).outputs()) {
      if (outputs.offer(output, null) < 0) {
        outputs.closeExceptionally(
            new TransportException(
                TransportException.SUBSCRIPTION_FAILED,
                "The subscriber fell "
                    + MAX_BEHIND
                    + " outputs behind; request faster, or read the view"));
        return;
      }
    }
    if (!outputs.hasSubscribers()) {
      outputs.close();
    }
  }
}
