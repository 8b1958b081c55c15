package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.internal.Json;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Drives the real frame handler without a network, so that time can be virtual. */
final class EmbeddedClient {
  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final BodyEncoding format;

  EmbeddedClient(ServerState service, BodyEncoding format, String query) {
    this.format = format;
    QueryParameters parameters =
        new QueryParameters(
            new QueryStringDecoder("/?format=" + format.mediaType + "&" + query).parameters());
    RealtimeSocket socket = new RealtimeSocket(service, channel, parameters);
    channel.pipeline().addLast(socket);
    socket.open(new DefaultHttpHeaders());
  }

  static ServerState service(Scheduler scheduler, String key) {
    return new ServerState(
        scheduler, new Authenticator(key, scheduler), Duration.ZERO, 65536, false, null);
  }

  /** Parses JSON that is written with single quotes. */
  static JsonNode json(String text) {
    return Json.parseOrNull(text.replace('\'', '"'));
  }

  List<JsonNode> send(String frame) {
    return send(format.write(json(frame)));
  }

  List<JsonNode> send(byte[] frame) {
    channel.writeInbound(new BinaryWebSocketFrame(Unpooled.wrappedBuffer(frame)));
    return received();
  }

  /** Returns the frames that have arrived since the last call. */
  List<JsonNode> received() {
    List<JsonNode> frames = new ArrayList<>();
    for (WebSocketFrame frame = channel.readOutbound();
        frame != null;
        frame = channel.readOutbound()) {
      if (!(frame instanceof CloseWebSocketFrame)) {
        frames.add(format.read(ByteBufUtil.getBytes(frame.content())));
      }
      frame.release();
    }
    return frames;
  }

  void stopReading() {
    channel.unsafe().outboundBuffer().setUserDefinedWritability(1, false);
  }

  void drop() {
    channel.finishAndReleaseAll();
  }
}
