package dev.aitransport.ably.internal;

import com.google.gson.JsonParser;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.Channel;
import io.ably.lib.realtime.ChannelState;
import io.ably.lib.types.Callback;
import io.ably.lib.types.ErrorInfo;
import io.ably.lib.types.Message;
import io.ably.lib.types.MessageExtras;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Sends one write over the realtime connection. */
final class NativeWriter implements Callback<Object> {
  private final NativeCalls calls;
  private final Link link;
  private final Write write;
  private final CompletableFuture<List<String>> result;
  private final CompletableFuture<Void> answered;
  private final BooleanSupplier dropped;
  private boolean renewed;
  private volatile BooleanSupplier mayHaveRepeated = () -> false;

  private NativeWriter(
      NativeCalls calls, Link link, Write write, CompletableFuture<List<String>> result) {
    this.calls = calls;
    this.link = link;
    this.write = write;
    this.result = result;
    this.answered = link.connection().expectAnswer();
    this.dropped = link.connection().watchForDrop();
  }

  /** ably-java drops the encoding of a change, so only a change of text is safe with it. */
  static boolean canSend(Write write) {
    return write.kind() == Write.Kind.PUBLISH
        || Write.encodingOf(write.messages().get(0).data()) == null;
  }

  static void send(
      NativeCalls calls, Link link, Write write, CompletableFuture<List<String>> result) {
    NativeWriter writer = new NativeWriter(calls, link, write, result);
    link.call(writer::sendOn, writer::giveUp);
  }

  private void sendOn(AblyRealtime client, Channel channel) {
    if (result.isDone() || dropped.getAsBoolean() || channel.state == ChannelState.suspended) {
      throw new TransportException(
          TransportException.NOT_ATTACHED, "The channel is reattaching. Try again.");
    }
    // After a failed resume ably-java sends what was unacknowledged again, on a new connection.
    String sentOn = client.connection.id;
    mayHaveRepeated = () -> !Objects.equals(sentOn, client.connection.id);
    Message[] messages = write.messages().stream().map(this::toAbly).toArray(Message[]::new);
    calls.send(channel, write.kind(), messages, this);
  }

  @Override
  public void onSuccess(@Nullable Object answer) {
    boolean uncertain = write.kind() == Write.Kind.APPEND && mayHaveRepeated.getAsBoolean();
    link.onLoop(() -> succeeded(answer, uncertain));
  }

  @Override
  public void onError(ErrorInfo reason) {
    link.onLoop(() -> failed(Errors.of(reason)));
  }

  private void succeeded(@Nullable Object answer, boolean uncertain) {
    answered.complete(null);
    try {
      if (uncertain) {
        throw new TransportException(
            TransportException.TIMEOUT,
            "The connection was replaced during an append, which may have been applied twice."
                + " Write the whole text again.");
      }
      boolean published = write.kind() == Write.Kind.PUBLISH;
      result.complete(published ? write.serials(calls.serialsOf(answer)) : List.of());
    } catch (TransportException failure) {
      result.completeExceptionally(failure);
    }
  }

  private void failed(TransportException failure) {
    if (renewed || result.isDone() || !Errors.isTokenError(failure.code())) {
      giveUp(failure);
      return;
    }
    renewed = true;
    link.call(
        (client, channel) -> {
          client.auth.assertAuthorizationHeader(true);
          sendOn(client, channel);
        },
        this::giveUp);
  }

  private void giveUp(TransportException failure) {
    answered.complete(null);
    result.completeExceptionally(failure);
  }

  private Message toAbly(OutgoingMessage outgoing) {
    Message message = new Message(outgoing.name(), Write.textOf(outgoing.data()));
    message.id = outgoing.id();
    // Encoded here, as ably-java's own encoding drops JSON members that are null.
    message.encoding = Write.encodingOf(outgoing.data());
    message.serial = write.kind() == Write.Kind.PUBLISH ? null : write.serial();
    if (!outgoing.extras().isEmpty()) {
      String extras = outgoing.extras().toJson().toString();
      message.extras = new MessageExtras(JsonParser.parseString(extras).getAsJsonObject());
    }
    return message;
  }
}
