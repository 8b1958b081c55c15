package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One WebSocket: its frames, its credentials and its end. */
final class RealtimeSocket extends SimpleChannelInboundHandler<WebSocketFrame> {
  private static final Duration HEARTBEAT_EVERY = Duration.ofSeconds(10);
  private static final long MAX_IDLE_MILLIS = 15_000;
  private static final long RENEWAL_NOTICE_MILLIS = 30_000;
  private static final Duration LINGER = Duration.ofSeconds(2);
  private static final int FIRST_VERSION_WITH_RESULTS = 5;

  private final ServerState service;
  private final Channel socket;
  private final QueryParameters query;
  private final BodyEncoding format;
  private final List<Registration> tokenTimers = new ArrayList<>();
  private Registration heartbeat = () -> {};
  private Identity identity = Identity.KEY_HOLDER;
  private @Nullable Live live;

  RealtimeSocket(ServerState service, Channel socket, QueryParameters query) {
    this.service = service;
    this.socket = socket;
    this.query = query;
    this.format = BodyEncoding.of(query.get("format"));
  }

  void open(HttpHeaders headers) {
    String resume = query.get("resume", "recover");
    String resumable = service.connectionFaults().failedResume() ? null : resume;
    boolean withResults;
    try {
      withResults = query.number("v", FIRST_VERSION_WITH_RESULTS) >= FIRST_VERSION_WITH_RESULTS;
      identity = service.authenticator.identify(headers, query);
      if (!service.connections.knows(resumable)) {
        service.account.admitConnection(service.connectionFaults(), service.openSockets.get());
      }
    } catch (TransportException refusal) {
      fail(refusal);
      return;
    }
    Connections.Connection connection =
        service.connections.claim(resumable, identity.clientId(), this);
    String mutedId = "false".equals(query.get("echo")) ? connection.id : null;
    live =
        new Live(
            connection,
            new AttachedChannels(service, this, mutedId),
            new SocketWrites(service, this, connection, withResults));
    service.openSockets.incrementAndGet();
    ObjectNode connected = connected(connection);
    if (resume != null && !resume.equals(connection.key)) {
      ServerErrors.put(
          connected,
          new TransportException(
              ServerErrors.RESUME_FAILED,
              "The connection could not be resumed; this is a new one"));
    }
    scheduleHeartbeat();
    watchExpiry();
    send(connected);
  }

  Identity identity() {
    return identity;
  }

  BodyEncoding format() {
    return format;
  }

  void send(ObjectNode frame) {
    ByteBuf bytes = Unpooled.wrappedBuffer(format.write(frame));
    write(
        format == BodyEncoding.JSON
            ? new TextWebSocketFrame(bytes)
            : new BinaryWebSocketFrame(bytes));
  }

  void renew() {
    if (live != null) {
      boolean hasKey = identity.expiresMillis() == Identity.NEVER;
      send(hasKey ? connected(live.connection()) : Frames.of(Frames.AUTH));
    }
  }

  void fail(TransportException cause) {
    end(Frames.of(Frames.ERROR, cause), false);
  }

  /** Closes without a word. The client may resume. */
  void drop() {
    release(true);
    socket.close();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
    if (frame instanceof CloseWebSocketFrame) {
      if (live != null) {
        write(new CloseWebSocketFrame(WebSocketCloseStatus.NORMAL_CLOSURE));
      }
      drop();
    } else if (frame instanceof PingWebSocketFrame) {
      write(new PongWebSocketFrame(frame.content().retain()));
    } else if (live != null && !(frame instanceof PongWebSocketFrame)) {
      try {
        handle(live, format.read(ByteBufUtil.getBytes(frame.content())));
      } catch (TransportException violation) {
        end(Frames.of(Frames.ERROR, violation), violation.code() == ServerErrors.TOKEN_EXPIRED);
      }
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    release(true);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof DecoderException && live != null) {
      // A plain drop would have the client resume and send the same frame for ever.
      boolean tooLarge =
          cause instanceof TooLongFrameException
              || (cause instanceof CorruptedWebSocketFrameException corrupt
                  && corrupt.closeStatus().equals(WebSocketCloseStatus.MESSAGE_TOO_BIG));
      end(
          Frames.of(
              Frames.ERROR,
              tooLarge
                  ? ServerErrors.tooLarge(service.largestBody())
                  : ServerErrors.badRequest("This is not a valid WebSocket frame")),
          false);
    } else {
      HttpFront.report(cause);
      drop();
    }
  }

  private void handle(Live state, JsonNode frame) {
    long action = RequestFields.number(frame, "action", -1);
    switch (action == (int) action ? (int) action : -1) {
      case Frames.MESSAGE, Frames.PRESENCE, Frames.OBJECT, Frames.ANNOTATION ->
          state.publications().accept(frame, action == Frames.MESSAGE);
      case Frames.ATTACH -> state.subscriptions().attach(frame);
      case Frames.DETACH ->
          state.subscriptions().detach(RequestFields.requiredText(frame, "channel"));
      case Frames.AUTH ->
          reauthenticate(state, RequestFields.requiredText(frame.path("auth"), "accessToken"));
      case Frames.CLOSE -> end(Frames.of(Frames.CLOSED), false);
      case Frames.HEARTBEAT -> {
        ObjectNode echo = Frames.of(Frames.HEARTBEAT);
        MessageWriter.putIfSet(echo, "id", RequestFields.text(frame, "id"));
        send(echo);
      }
      default -> throw ServerErrors.badRequest("A frame needs an action that a client may send");
    }
  }

  private void reauthenticate(Live state, String token) {
    String known = identity.clientId();
    identity =
        service.authenticator.token(token).claiming(Identity.ANYONE.equals(known) ? null : known);
    watchExpiry();
    send(connected(state.connection()));
    state.subscriptions().checkCapability();
  }

  private ObjectNode connected(Connections.Connection connection) {
    ObjectNode frame = Frames.of(Frames.CONNECTED).put("connectionId", connection.id);
    ObjectNode details =
        frame
            .putObject("connectionDetails")
            .put("connectionKey", connection.key)
            .put("maxIdleInterval", MAX_IDLE_MILLIS)
            .put("connectionStateTtl", Connections.RESUMABLE_FOR.toMillis())
            .put("maxMessageSize", service.store().settings().maxMessageSize())
            .put("maxFrameSize", service.largestBody());
    MessageWriter.putIfSet(details, "clientId", identity.clientId());
    return frame;
  }

  private void scheduleHeartbeat() {
    heartbeat =
        service.scheduler.schedule(
            () -> {
              scheduleHeartbeat();
              send(Frames.of(Frames.HEARTBEAT));
            },
            HEARTBEAT_EVERY);
  }

  private void watchExpiry() {
    stopTokenTimers();
    if (identity.expiresMillis() == Identity.NEVER) {
      return;
    }
    long left = identity.expiresMillis() - service.scheduler.currentTimeMillis();
    if (left > RENEWAL_NOTICE_MILLIS || service.connectionFaults().earlyRenewal()) {
      tokenTimers.add(
          service.scheduler.schedule(
              this::renew, Duration.ofMillis(Math.max(0, left - RENEWAL_NOTICE_MILLIS))));
    }
    tokenTimers.add(
        service.scheduler.schedule(
            () -> end(Frames.of(Frames.DISCONNECTED, ServerErrors.tokenExpired()), true),
            Duration.ofMillis(left)));
  }

  private void stopTokenTimers() {
    tokenTimers.forEach(Registration::close);
    tokenTimers.clear();
  }

  /** Lingers, because closing with unread input resets the socket and can lose the last frame. */
  private void end(ObjectNode lastFrame, boolean resumable) {
    release(resumable);
    send(lastFrame);
    write(new CloseWebSocketFrame(WebSocketCloseStatus.NORMAL_CLOSURE));
    service.scheduler.schedule(socket::close, LINGER);
  }

  private void release(boolean resumable) {
    Live state = live;
    if (state != null) {
      live = null;
      heartbeat.close();
      stopTokenTimers();
      state.subscriptions().close();
      state.publications().close();
      service.connections.release(state.connection(), this, resumable);
      service.openSockets.decrementAndGet();
    }
  }

  private void write(WebSocketFrame frame) {
    if (socket.isWritable()) {
      socket.writeAndFlush(frame);
    } else {
      frame.release();
      socket.close();
    }
  }

  /** What a socket has from its CONNECTED frame to its end. */
  private record Live(
      Connections.Connection connection,
      AttachedChannels subscriptions,
      SocketWrites publications) {}
}
