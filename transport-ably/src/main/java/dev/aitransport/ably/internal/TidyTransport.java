package dev.aitransport.ably.internal;

import io.ably.lib.transport.ConnectionManager;
import io.ably.lib.transport.ITransport;
import io.ably.lib.transport.WebSocketTransport;
import io.ably.lib.types.ErrorInfo;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * ably-java's WebSocket transport, with threads that end when its socket does. Left alone, each
 * socket's reader thread keeps the JVM from exiting for a minute, and a socket that failed keeps
 * its timer thread. Both are private to ably-java, so where they are not found nothing is done.
 */
class TidyTransport extends WebSocketTransport {
  private static final System.Logger LOG = System.getLogger(TidyTransport.class.getName());

  TidyTransport(TransportParams params, ConnectionManager manager) {
    super(params, manager);
  }

  @Override
  public void connect(ConnectListener listener) {
    super.connect(
        new ConnectListener() {
          @Override
          public void onTransportAvailable(ITransport transport) {
            listener.onTransportAvailable(transport);
          }

          @Override
          public void onTransportUnavailable(ITransport transport, ErrorInfo reason) {
            listener.onTransportUnavailable(transport, reason);
            cancel(find("webSocketHandler", "timer"));
          }
        });
    // The pool is this socket's alone, and its one task, which reads the socket, has started.
    if (find("webSocketClient", "connection", "dispatcher", "executorServiceOrNull")
        instanceof ExecutorService readers) {
      readers.shutdown();
    }
  }

  /** Takes a {@code Timer}, or the private class behind 1.8's interface of the same shape. */
  static void cancel(@Nullable Object timer) {
    if (timer == null) {
      return;
    }
    try {
      Method cancel = timer.getClass().getMethod("cancel");
      cancel.setAccessible(true);
      cancel.invoke(timer);
    } catch (ReflectiveOperationException | RuntimeException changed) {
      LOG.log(System.Logger.Level.DEBUG, "ably-java's timer is left running", changed);
    }
  }

  private @Nullable Object find(String... path) {
    Object value = this;
    Class<?> type = WebSocketTransport.class;
    try {
      for (String name : path) {
        Field field = type.getDeclaredField(name);
        field.setAccessible(true);
        value = field.get(value);
        if (value == null) {
          return null;
        }
        type = value.getClass();
      }
      return value;
    } catch (ReflectiveOperationException | RuntimeException changed) {
      LOG.log(System.Logger.Level.DEBUG, "ably-java's threads are left to time out", changed);
      return null;
    }
  }
}
