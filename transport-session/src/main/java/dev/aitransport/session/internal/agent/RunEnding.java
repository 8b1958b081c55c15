package dev.aitransport.session.internal.agent;

import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Callbacks;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.Settings;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.Utf8;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Publishes how a run was left, reports it, and saves it. */
final class RunEnding {
  private static final int MAX_ERROR_BYTES = 1_000;
  private static final String UNEXPLAINED = "The agent could not finish this reply; try again";

  private final Conversation<?, ?> conversation;
  private final Settings settings;
  private final RunHeaders headers;
  private final StepWriter steps;
  private final RunContext<?, ?> context;
  private final long startedAt;
  private final AtomicBoolean sawText = new AtomicBoolean();

  RunEnding(
      Conversation<?, ?> conversation,
      RunHeaders headers,
      StepWriter steps,
      RunContext<?, ?> context) {
    this.conversation = conversation;
    this.settings = conversation.settings();
    this.headers = headers;
    this.steps = steps;
    this.context = context;
    this.startedAt = settings.scheduler().nanoTime();
    settings.metrics().runStarted();
  }

  void textConfirmed() {
    if (sawText.compareAndSet(false, true)) {
      settings.metrics().firstToken(age());
    }
  }

  /** With {@link RunStatus#ACTIVE} nothing is published, and the run is left to another writer. */
  CompletableFuture<RunInfo> publish(RunStatus status, @Nullable Throwable cause) {
    TransportException error = status == RunStatus.ERROR ? describe(cause) : null;
    RunInfo info =
        new RunInfo(
            headers.runId(),
            status,
            headers.clientId(),
            Instant.ofEpochMilli(settings.scheduler().currentTimeMillis()),
            error);
    if (status == RunStatus.ACTIVE) {
      return CompletableFuture.completedFuture(info);
    }
    return steps
        .closeWith(
            status, status == RunStatus.SUSPENDED ? headers.suspend() : headers.end(status, error))
        .whenComplete(
            (serials, thrown) ->
                settings
                    .metrics()
                    .runFinished(
                        (thrown == null ? status : RunStatus.ERROR).name().toLowerCase(Locale.ROOT),
                        age()))
        .thenCompose(this::save)
        .thenApply(unused -> info);
  }

  private TransportException describe(@Nullable Throwable thrown) {
    Throwable cause =
        thrown == null
            ? new TransportException(TransportException.REPLY_FAILED, UNEXPLAINED)
            : Failures.unwrap(thrown);
    Callbacks.warn("Run " + headers.runId() + " failed", cause);
    String text = Utf8.wellFormed(Objects.requireNonNullElse(publicText(cause), UNEXPLAINED));
    int code =
        cause instanceof TransportException ours ? ours.code() : TransportException.REPLY_FAILED;
    return new TransportException(
        code, text.substring(0, Utf8.fit(text, 0, MAX_ERROR_BYTES)), cause);
  }

  private @Nullable String publicText(Throwable cause) {
    Function<Throwable, String> mapper = settings.errorMapper();
    if (mapper == null) {
      return cause instanceof TransportException ? cause.getMessage() : null;
    }
    AtomicReference<@Nullable String> mapped = new AtomicReference<>();
    Callbacks.run("The error mapper", () -> mapped.set(mapper.apply(cause)));
    return mapped.get();
  }

  /** The run is over on the channel whatever the store does, so a failure here is only logged. */
  private CompletableFuture<Void> save(List<String> serials) {
    ConversationStore store = settings.store();
    if (store == null) {
      return Futures.done();
    }
    return StepWriter.echoOf(conversation, serials)
        .thenCompose(
            unused ->
                settings.callOut(
                    () -> store.save(conversation.channel().name(), context.toSave()),
                    TransportException.TIMEOUT,
                    "Saving"))
        .exceptionally(
            thrown -> {
              Callbacks.warn("Run " + headers.runId() + " was not saved", thrown);
              return null;
            });
  }

  private Duration age() {
    return Duration.ofNanos(settings.scheduler().nanoTime() - startedAt);
  }
}
