package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.TransportException;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import org.jspecify.annotations.Nullable;

/** The answering end of one HTTP request. It outlives the request's buffer. */
final class HttpResponder {
  private final ChannelHandlerContext context;
  private final BodyEncoding format;
  private final boolean keepAlive;
  private final @Nullable String origin;

  HttpResponder(ChannelHandlerContext context, HttpMessage request) {
    this.context = context;
    this.format = BodyEncoding.of(request.headers().get("Accept"));
    this.keepAlive = request.decoderResult().isSuccess() && HttpUtil.isKeepAlive(request);
    String given = request.headers().get("Origin");
    this.origin = given != null && OriginGuard.isOrigin(given) ? given : null;
  }

  BodyEncoding format() {
    return format;
  }

  FullHttpResponse response(int status, JsonNode body) {
    return response(status, format.mediaType, format.write(body));
  }

  FullHttpResponse response(int status, String mediaType, byte[] body) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status), Unpooled.wrappedBuffer(body));
    response.headers().set("Content-Type", mediaType).setInt("Content-Length", body.length);
    return response;
  }

  void send(int status, JsonNode body) {
    send(response(status, body));
  }

  void send(FullHttpResponse response) {
    response.headers().set("Vary", "Origin, Accept").set("Cache-Control", "no-store");
    if (origin != null) {
      response
          .headers()
          .set("Access-Control-Allow-Origin", origin)
          .set("Access-Control-Allow-Credentials", "true")
          .set(
              "Access-Control-Expose-Headers",
              "Link, Content-Length, X-Ably-ErrorCode, X-Ably-ErrorMessage");
    }
    HttpUtil.setKeepAlive(response, keepAlive);
    if (!context.channel().isWritable()) {
      drop();
    }
    context
        .writeAndFlush(response)
        .addListener(
            keepAlive ? ChannelFutureListener.CLOSE_ON_FAILURE : ChannelFutureListener.CLOSE);
  }

  void fail(TransportException error) {
    FullHttpResponse response =
        response(ServerErrors.status(error), ServerErrors.put(RequestFields.object(), error));
    response
        .headers()
        .setInt("X-Ably-ErrorCode", error.code())
        .set("X-Ably-ErrorMessage", String.valueOf(error.getMessage()).replaceAll("[^ -~]", "?"));
    if (error.code() == ServerErrors.TOKEN_EXPIRED) {
      // ably-java renews a token for REST calls only when told this way.
      response.headers().set("WWW-Authenticate", "X-Ably-Token stale=true");
    }
    send(response);
  }

  void drop() {
    context.close();
  }
}
