package dev.aitransport.ably.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.WireNames;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.Channel;
import io.ably.lib.realtime.ChannelState;
import io.ably.lib.types.Callback;
import io.ably.lib.types.ErrorInfo;
import io.ably.lib.types.Message;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Sends one write over the realtime connection. */
final class NativeWriter implements Callback<Object> {
  private final NativeCalls calls;
  private final ChannelAttachment link;
  private final ChannelWrite write;
  private final CompletableFuture<List<String>> result;
  private final CompletableFuture<Void> answered;
  private final BooleanSupplier dropped;
  private boolean renewed;
  private volatile ResendGuard.@Nullable Ticket ticket;

  private NativeWriter(
      NativeCalls calls,
      ChannelAttachment link,
      ChannelWrite write,
      CompletableFuture<List<String>> result) {
    this.calls = calls;
    this.link = link;
    this.write = write;
    this.result = result;
    this.answered = link.connection().expectAnswer();
    this.dropped = link.connection().watchForDrop();
  }

  /** ably-java drops the encoding of a change, and cannot carry every value in extras. */
  static boolean canSend(ChannelWrite write) {
    for (OutgoingMessage message : write.messages()) {
      if (!GsonExtras.survive(WireNames.beyondHeaders(message.extras()))) {
        return false;
      }
    }
    return write.kind() == ChannelWrite.Kind.PUBLISH
        || ChannelWrite.encodingOf(write.messages().get(0).data()) == null;
  }

  static void send(
      NativeCalls calls,
      ChannelAttachment link,
      ChannelWrite write,
      CompletableFuture<List<String>> result) {
    NativeWriter writer = new NativeWriter(calls, link, write, result);
    writer.answered.thenRun(
        () -> {
          if (!result.isDone()) {
            result.completeExceptionally(unknownOutcome());
          }
        });
    link.call(writer::sendOn, writer::giveUp);
  }

  private void sendOn(AblyRealtime client, Channel channel) {
    if (result.isDone()
        || dropped.getAsBoolean()
        || channel.state == ChannelState.suspended
        || channel.state == ChannelState.failed) {
      throw new TransportException(
          TransportException.NOT_ATTACHED, "The channel is reattaching. Try again.");
    }
    Message[] messages = write.messages().stream().map(this::toAbly).toArray(Message[]::new);
    ticket = link.connection().resends().watch(write.kind(), messages[0], result::isDone);
    calls.send(channel, write.kind(), messages, this);
  }

  @Override
  public void onSuccess(@Nullable Object answer) {
    boolean doubtful = returnTicket();
    link.onLoop(() -> succeeded(answer, doubtful));
  }

  @Override
  public void onError(ErrorInfo reason) {
    boolean doubtful = returnTicket();
    link.onLoop(() -> failed(doubtful ? unknownOutcome() : AblyErrors.of(reason)));
  }

  private boolean returnTicket() {
    ResendGuard.Ticket held = requireNonNull(ticket);
    link.connection().resends().answered(held);
    return held.isDoubtful();
  }

  private static TransportException unknownOutcome() {
    return new TransportException(
        TransportException.TIMEOUT,
        "The connection was lost during a write, which may or may not have been applied."
            + " Repeat a publish with its id; after an append, write the whole text again.");
  }

  private void succeeded(@Nullable Object answer, boolean doubtful) {
    try {
      if (doubtful) {
        throw unknownOutcome();
      }
      boolean published = write.kind() == ChannelWrite.Kind.PUBLISH;
      result.complete(published ? write.serials(calls.serialsOf(answer)) : List.of());
    } catch (TransportException failure) {
      result.completeExceptionally(failure);
    }
    answered.complete(null);
  }

  private void failed(TransportException failure) {
    if (renewed || result.isDone() || !AblyErrors.isTokenError(failure.code())) {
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
    result.completeExceptionally(failure);
    answered.complete(null);
  }

  @SuppressWarnings("StringCopy") // Resends knows a change by the instance of its serial.
  private Message toAbly(OutgoingMessage outgoing) {
    Message message = new Message(outgoing.name(), ChannelWrite.textOf(outgoing.data()));
    message.id = outgoing.id();
    // Encoded here, as ably-java's own encoding drops JSON members that are null.
    message.encoding = ChannelWrite.encodingOf(outgoing.data());
    message.serial = write.kind() == ChannelWrite.Kind.PUBLISH ? null : new String(write.serial());
    if (!outgoing.extras().isEmpty()) {
      message.extras = GsonExtras.of(outgoing.extras());
    }
    return message;
  }
}
