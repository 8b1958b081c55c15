package dev.aitransport.local.internal;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.FailureLog;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.CodecException;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketHandshakeException;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshakerFactory;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** Takes each HTTP request: checks where it comes from, then upgrades it or passes it to REST. */
final class HttpFront extends SimpleChannelInboundHandler<FullHttpRequest> {
  private static final System.Logger LOG = System.getLogger(HttpFront.class.getName());

  private final ServerState service;

  HttpFront(ServerState service) {
    this.service = service;
  }

  /** Returns a collector of bodies that refuses a large one in Ably's words. */
  static HttpObjectAggregator aggregator(int largestBody) {
    return new HttpObjectAggregator(largestBody) {
      @Override
      protected void handleOversizedMessage(ChannelHandlerContext context, HttpMessage request) {
        new HttpResponder(context, request).fail(ServerErrors.tooLarge(largestBody));
      }
    };
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
    HttpResponder exchange = new HttpResponder(context, request);
    ConnectionFaults faults = service.connectionFaults();
    if (faults.outage()) {
      exchange.drop();
      return;
    }
    try {
      if (request.decoderResult().isFailure()) {
        throw ServerErrors.badRequest("The request is not valid HTTP, or its head is too long");
      }
      OriginGuard.require(request.headers());
      RestApi.Call call = parse(request);
      if (request.method().equals(HttpMethod.OPTIONS)) {
        allowCrossOrigin(request, exchange);
      } else if (request.headers().containsValue("Upgrade", "websocket", true)) {
        upgrade(context, request, call.query());
      } else {
        service.httpRequests.incrementAndGet();
        new RestApi(service, call, exchange, faults.writeDelay()).answer();
      }
    } catch (TransportException refusal) {
      exchange.fail(refusal);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    report(cause);
    context.close();
  }

  /** Leaves out the exception's text, which may quote a key or a message. */
  static void report(Throwable cause) {
    if (cause instanceof IOException || cause instanceof CodecException) {
      LOG.log(System.Logger.Level.DEBUG, "Closing a socket after " + cause.getClass().getName());
    } else {
      FailureLog.warn(LOG, "Closing a socket after a failure", cause);
    }
  }

  private static RestApi.Call parse(FullHttpRequest request) {
    try {
      QueryStringDecoder url = new QueryStringDecoder(request.uri());
      List<String> path =
          Stream.of(url.rawPath().split("/", -1))
              .skip(1)
              .map(part -> URLDecoder.decode(part.replace("+", "%2B"), StandardCharsets.UTF_8))
              .toList();
      return new RestApi.Call(request, path, new QueryParameters(url.parameters()));
    } catch (IllegalArgumentException malformed) {
      throw ServerErrors.badRequest("The URL has an invalid percent escape");
    }
  }

  private static void allowCrossOrigin(FullHttpRequest request, HttpResponder exchange) {
    FullHttpResponse response = exchange.response(200, "text/plain", new byte[0]);
    response
        .headers()
        .set("Access-Control-Allow-Methods", "GET, POST, PATCH")
        .set(
            "Access-Control-Allow-Headers",
            request.headers().get("Access-Control-Request-Headers", "authorization"))
        .set("Access-Control-Max-Age", "600");
    exchange.send(response);
  }

  private void upgrade(
      ChannelHandlerContext context, FullHttpRequest request, QueryParameters query) {
    WebSocketDecoderConfig limits =
        WebSocketDecoderConfig.newBuilder()
            .maxFramePayloadLength(service.largestBody())
            .closeOnProtocolViolation(false)
            .build();
    if (!"13".equals(request.headers().get("Sec-WebSocket-Version"))) {
      throw ServerErrors.badRequest("The local server speaks WebSocket version 13");
    }
    ChannelFuture answered;
    try {
      answered =
          new WebSocketServerHandshakerFactory("/", null, limits)
              .newHandshaker(request)
              .handshake(context.channel(), request);
    } catch (WebSocketHandshakeException incomplete) {
      throw ServerErrors.badRequest("The WebSocket handshake is incomplete");
    }
    RealtimeSocket socket = new RealtimeSocket(service, context.channel(), query);
    context
        .pipeline()
        .addLast(new WebSocketFrameAggregator(service.largestBody()), socket)
        .remove(this);
    HttpHeaders headers = request.headers();
    answered.addListener(
        sent -> {
          if (sent.isSuccess()) {
            socket.open(headers);
          }
        });
  }
}
