package dev.aitransport.ably.internal;

import io.ably.lib.realtime.Channel;
import io.ably.lib.types.Callback;
import io.ably.lib.types.Message;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The realtime writes of ably-java 1.6 and later, found at run time as we compile against 1.5. */
public final class NativeCalls {
  /** Those of the ably-java on the class path, or null if it has none. */
  public static final @Nullable NativeCalls INSTALLED =
      find(Channel.class, "io.ably.lib.types.PublishResult", channel -> channel);

  private final Function<Channel, ?> receiver;
  private final MethodHandle publish;
  private final MethodHandle append;
  private final MethodHandle update;
  private final MethodHandle serials;

  private NativeCalls(Class<?> channel, Class<?> result, Function<Channel, ?> receiver)
      throws ReflectiveOperationException {
    MethodHandles.Lookup lookup = MethodHandles.publicLookup();
    MethodType batch = MethodType.methodType(void.class, Message[].class, Callback.class);
    MethodType change = MethodType.methodType(void.class, Message.class, Callback.class);
    this.receiver = receiver;
    this.publish = lookup.findVirtual(channel, "publish", batch);
    this.append = lookup.findVirtual(channel, "appendMessage", change);
    this.update = lookup.findVirtual(channel, "updateMessage", change);
    this.serials = lookup.findGetter(result, "serials", String[].class);
  }

  /**
   * Returns the calls of a class, or null unless it has them all.
   *
   * @param receiver gives the instance of that class that writes to a channel
   */
  public static <T> @Nullable NativeCalls find(
      Class<T> channel, String publishResult, Function<Channel, T> receiver) {
    try {
      Class<?> result = Class.forName(publishResult, false, channel.getClassLoader());
      return new NativeCalls(channel, result, receiver);
    } catch (ReflectiveOperationException olderVersion) {
      return null;
    }
  }

  void send(
      Channel channel, ChannelWrite.Kind kind, Message[] messages, Callback<Object> callback) {
    try {
      if (kind == ChannelWrite.Kind.PUBLISH) {
        publish.invoke(receiver.apply(channel), messages, callback);
      } else {
        MethodHandle change = kind == ChannelWrite.Kind.APPEND ? append : update;
        change.invoke(receiver.apply(channel), messages[0], callback);
      }
    } catch (Throwable thrown) {
      throw AblyErrors.of(thrown);
    }
  }

  /** The result is null when an acknowledgement carried none. */
  List<@Nullable String> serialsOf(@Nullable Object publishResult) {
    try {
      String[] given = publishResult == null ? null : (String[]) serials.invoke(publishResult);
      return given == null ? List.of() : Arrays.asList(given);
    } catch (Throwable thrown) {
      throw AblyErrors.of(thrown);
    }
  }
}
