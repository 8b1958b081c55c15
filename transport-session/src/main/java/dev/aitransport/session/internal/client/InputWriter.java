package dev.aitransport.session.internal.client;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Publishes a client's inputs and cancels in order, showing each input before it is confirmed. */
final class InputWriter<I> {
  private final Conversation<?, ?> conversation;
  private final Codec<I, ?, ?, ?> codec;
  private final SessionSettings settings;
  private CompletableFuture<?> lastWrite = Futures.done();

  InputWriter(Conversation<?, ?> conversation, Codec<I, ?, ?, ?> codec) {
    this.conversation = conversation;
    this.codec = codec;
    this.settings = conversation.settings();
  }

  /** Shows the input at once, and takes it away again if it cannot be published. */
  CompletableFuture<Void> publish(I input, Headers routing) {
    String eventId = routing.getOrDefault(WireNames.EVENT_ID, "");
    String clientId = conversation.channel().clientId();
    Headers headers = routing.with(WireNames.RUN_CLIENT_ID, clientId);
    Draft draft = new Draft();
    return Futures.attempt(() -> encode(input, draft, headers))
        .thenCompose(
            unused -> {
              changeTree(() -> conversation.tree().addPending(eventId, draft.messages, clientId));
              return inTurn(() -> encode(input, conversation.channel(), headers));
            })
        .exceptionally(
            thrown -> {
              changeTree(() -> conversation.tree().removePending(eventId));
              TransportException cause =
                  Failures.of(thrown, TransportException.SEND_FAILED, "Publishing the input");
              throw cause.isRetryable()
                  ? new TransportException(
                      TransportException.SEND_FAILED,
                      "The input could not be published; send it again. " + cause.getMessage(),
                      cause)
                  : cause;
            });
  }

  CompletableFuture<Void> cancel(
      String eventId, @Nullable String runId, @Nullable String inputMessageId) {
    Headers headers =
        Headers.EMPTY
            .with(WireNames.EVENT_ID, eventId)
            .with(WireNames.RUN_ID, runId)
            .with(WireNames.INPUT_MESSAGE_ID, inputMessageId);
    OutgoingMessage cancel =
        new OutgoingMessage(
            WireNames.CANCEL, MissingNode.getInstance(), Extras.of(headers, Headers.EMPTY));
    return inTurn(
        () ->
            new ReliableWriter(conversation.channel(), settings.encoder())
                .publish(List.of(cancel))
                .thenApply(serials -> null));
  }

  private CompletableFuture<Void> encode(I input, ChannelWriter target, Headers headers) {
    EncoderOptions options =
        target instanceof Draft ? settings.encoder().withMetrics(Metrics.NONE) : settings.encoder();
    Encoder<I, ?> encoder = codec.createEncoder(EncoderCore.create(target, headers, options));
    encoder.publishInput(input);
    return encoder.close();
  }

  private synchronized CompletableFuture<Void> inTurn(Supplier<CompletableFuture<Void>> write) {
    CompletableFuture<Void> result =
        lastWrite.thenComposeAsync(
            unused -> conversation.attached().thenCompose(attached -> write.get()),
            settings.scheduler());
    lastWrite = result.exceptionally(thrown -> null);
    return result;
  }

  private void changeTree(Runnable change) {
    synchronized (conversation) {
      change.run();
      conversation.changed();
    }
  }

  /** Catches what an input becomes on the wire, unsplit, for showing before it is published. */
  private static final class Draft implements ChannelWriter {
    final List<OutgoingMessage> messages = new ArrayList<>();

    @Override
    public CompletableFuture<List<String>> publish(List<OutgoingMessage> batch) {
      messages.addAll(batch);
      return CompletableFuture.completedFuture(List.of());
    }

    @Override
    public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
      return update(serial, change);
    }

    @Override
    public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
      return CompletableFuture.failedFuture(
          new TransportException(
              TransportException.INVALID_ARGUMENT, "An input cannot be streamed"));
    }

    @Override
    public int maxMessageSize() {
      return Integer.MAX_VALUE;
    }
  }
}
