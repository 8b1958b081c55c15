package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.TransportException;

/** The actions and flags of Ably's realtime protocol. */
final class Frames {
  static final int HEARTBEAT = 0;
  static final int ACK = 1;
  static final int NACK = 2;
  static final int CONNECTED = 4;
  static final int DISCONNECTED = 6;
  static final int CLOSE = 7;
  static final int CLOSED = 8;
  static final int ERROR = 9;
  static final int ATTACH = 10;
  static final int ATTACHED = 11;
  static final int DETACH = 12;
  static final int DETACHED = 13;
  static final int PRESENCE = 14;
  static final int MESSAGE = 15;
  static final int AUTH = 17;
  static final int OBJECT = 19;
  static final int ANNOTATION = 21;

  static final int RESUMED = 1 << 2;
  static final int PUBLISH_MODE = 1 << 17;
  static final int SUBSCRIBE_MODE = 1 << 18;
  static final int ALL_MODES = 0x3FF << 16;

  private Frames() {}

  static ObjectNode of(int action) {
    return RequestFields.object().put("action", action);
  }

  static ObjectNode of(int action, TransportException error) {
    return ServerErrors.put(of(action), error);
  }
}
