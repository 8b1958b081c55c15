package dev.aitransport.ably;

import dev.aitransport.ably.internal.NativeCalls;
import io.ably.lib.realtime.Channel;
import io.ably.lib.realtime.CompletionListener;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.Callback;
import io.ably.lib.types.ErrorInfo;
import io.ably.lib.types.Message;
import io.ably.lib.types.MessageAction;

/**
 * The write methods of ably-java 1.6, on a 1.5 channel whose socket is a {@link StandInTransport}.
 * Queueing, acknowledgement and resending after a resume are ably-java's own.
 */
public final class StandInChannel {
  static final NativeCalls CALLS =
      NativeCalls.find(StandInChannel.class, PublishResult.class.getName(), StandInChannel::new);

  /** As in ably-java 1.6. */
  public static final class PublishResult {
    public final String[] serials;

    PublishResult(String[] serials) {
      this.serials = serials;
    }
  }

  private final Channel channel;

  private StandInChannel(Channel channel) {
    this.channel = channel;
  }

  public void publish(Message[] messages, Callback<PublishResult> callback) throws AblyException {
    channel.publish(
        messages,
        new CompletionListener() {
          @Override
          public void onSuccess() {
            callback.onSuccess(StandInTransport.nextResult());
          }

          @Override
          public void onError(ErrorInfo reason) {
            callback.onError(reason);
          }
        });
  }

  public void appendMessage(Message message, Callback<PublishResult> callback)
      throws AblyException {
    change(message, StandInTransport.APPEND, callback);
  }

  public void updateMessage(Message message, Callback<PublishResult> callback)
      throws AblyException {
    change(message, MessageAction.MESSAGE_UPDATE, callback);
  }

  /** Like the real calls, this drops the message's id and encoding. */
  private void change(Message message, MessageAction action, Callback<PublishResult> callback)
      throws AblyException {
    Message change = new Message(message.name, message.data, message.extras);
    change.serial = message.serial;
    change.action = action;
    publish(new Message[] {change}, callback);
  }
}
