package dev.aitransport.ably;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.aitransport.ably.StandInChannel.PublishResult;
import io.ably.lib.network.WebSocketClient;
import io.ably.lib.network.WebSocketEngine;
import io.ably.lib.network.WebSocketListener;
import io.ably.lib.transport.ConnectionManager;
import io.ably.lib.transport.WebSocketTransport;
import io.ably.lib.types.MessageAction;
import io.ably.lib.util.Serialisation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.UnaryOperator;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessageUnpacker;

/** ably-java 1.5's socket, made to speak protocol 5: appends go out, and serials come back. */
final class StandInTransport extends WebSocketTransport {
  /** 1.5 has no append action, so action 3 stands for it until it reaches the socket. */
  static final MessageAction APPEND = MessageAction.META;

  /** The results of the acknowledgement that this socket's thread is handling. */
  private static final ThreadLocal<Queue<PublishResult>> RESULTS =
      ThreadLocal.withInitial(ArrayDeque::new);

  StandInTransport(TransportParams params, ConnectionManager manager) {
    super(params, manager);
    try {
      Field field = WebSocketTransport.class.getDeclaredField("webSocketEngine");
      field.setAccessible(true);
      field.set(this, new Engine((WebSocketEngine) field.get(this)));
    } catch (ReflectiveOperationException changed) {
      throw new LinkageError("The stand-in fits ably-java 1.5 only", changed);
    }
  }

  static PublishResult nextResult() {
    return RESULTS.get().poll();
  }

  private record Engine(WebSocketEngine real) implements WebSocketEngine {
    @Override
    public WebSocketClient create(String url, WebSocketListener listener) {
      WebSocketClient client =
          real.create(
              url.replaceFirst("([?&])v=4", "$1v=5"),
              intercept(
                  WebSocketListener.class, listener, "onMessage", StandInTransport::noteResults));
      return intercept(WebSocketClient.class, client, "send", StandInTransport::markAppend);
    }

    @Override
    public boolean isPingListenerSupported() {
      return real.isPingListenerSupported();
    }
  }

  private static <T> T intercept(Class<T> type, T real, String name, UnaryOperator<Object> frame) {
    InvocationHandler handler =
        (proxy, method, args) ->
            method.getName().equals(name)
                ? method.invoke(real, frame.apply(args[0]))
                : method.invoke(real, args);
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  /** ably-java sends both formats as bytes. Quotes within JSON text are escaped, so never match. */
  private static Object markAppend(Object frame) {
    return new String((byte[]) frame, ISO_8859_1)
        .replace("\u00a6action\u0003", "\u00a6action\u0005")
        .replaceAll("\"action\":3([,}])", "\"action\":5$1")
        .getBytes(ISO_8859_1);
  }

  private static Object noteResults(Object frame) {
    JsonObject message = parse(frame).getAsJsonObject();
    RESULTS.get().clear();
    if (message.has("res")) {
      for (JsonElement result : message.getAsJsonArray("res")) {
        JsonElement serials = result.getAsJsonObject().get("serials");
        RESULTS.get().add(new PublishResult(Serialisation.gson.fromJson(serials, String[].class)));
      }
    }
    return frame;
  }

  private static JsonElement parse(Object frame) {
    if (!(frame instanceof ByteBuffer msgpack)) {
      return JsonParser.parseString((String) frame);
    }
    try (MessageUnpacker unpacker = MessagePack.newDefaultUnpacker(msgpack.duplicate())) {
      return Serialisation.msgpackToGson(unpacker.unpackValue());
    } catch (IOException malformed) {
      throw new UncheckedIOException(malformed);
    }
  }
}
