package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.memory.internal.ChannelStore;
import dev.aitransport.memory.internal.HistoryQuery;
import dev.aitransport.memory.internal.ProtocolDelivery;
import dev.aitransport.memory.internal.WriteOutcome;
import dev.aitransport.memory.internal.WriteRequest;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Require;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.QueryStringEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers one REST request. */
record RestApi(ServerState service, Call call, HttpResponder exchange, Duration writeDelay) {
  private static final int DEFAULT_PAGE = 100;
  private static final List<String> PAGING_PARAMETERS =
      List.of("direction", "start", "end", "fromSerial", "from_serial");

  /** A request with its URL decoded. */
  record Call(FullHttpRequest request, List<String> path, QueryParameters query) {}

  void answer() {
    List<String> path = call.path();
    switch (route()) {
      case "GET time" ->
          exchange.send(200, JsonNodeFactory.instance.arrayNode().add(System.currentTimeMillis()));
      case "GET is-the-internet-up.txt" ->
          exchange.send(
              exchange.response(200, "text/plain", "yes\n".getBytes(StandardCharsets.UTF_8)));
      case "POST keys/*/requestToken" ->
          exchange.send(
              200,
              service.authenticator.issue(
                  path.get(1), object(), call.request().headers(), call.query()));
      case "GET channels/*/messages", "GET channels/*/history" -> history(identity());
      case "GET channels/*/messages/*" -> message(identity(), path.get(3));
      case "POST channels/*/messages", "POST channels/*/publish" -> write(identity(), body());
      case "PATCH channels/*/messages/*" -> change(identity(), WireMessage.Action.UPDATE);
      case "POST channels/*/messages/*/delete" -> change(identity(), WireMessage.Action.DELETE);
      default ->
          throw new TransportException(
              ServerErrors.NOT_FOUND,
              "The local server has no such endpoint; it serves messages, history, tokens and the time");
    }
  }

  /** Returns the method and path, with a star for each second segment, which is a name. */
  private String route() {
    return IntStream.range(0, call.path().size())
        .mapToObj(i -> i % 2 == 0 ? call.path().get(i).replace('/', '?') : "*")
        .collect(Collectors.joining("/", call.request().method().name() + " ", ""));
  }

  private void change(Identity identity, WireMessage.Action byDefault) {
    ObjectNode message = object().put("serial", call.path().get(3));
    if (RequestFields.number(message, "action", 0) == 0) {
      message.put("action", MessageWriter.number(byDefault));
    }
    write(identity, message);
  }

  private void write(Identity identity, JsonNode body) {
    String channel = channel();
    JsonNode messages = body.isArray() ? body : JsonNodeFactory.instance.arrayNode().add(body);
    WriteRequest write = service.reader.read(messages, channel, identity, null);
    service.after(writeDelay.toNanos(), () -> apply(channel, write));
  }

  private void apply(String channel, WriteRequest write) {
    ServerState.Written written = service.write(channel, write);
    WriteOutcome outcome = written.outcome();
    if (written.dropSocket()) {
      exchange.drop();
    } else if (outcome.answered()) {
      service.after(written.delayNanos(), () -> acknowledge(channel, write, written));
    }
  }

  private void acknowledge(String channel, WriteRequest write, ServerState.Written written) {
    WriteOutcome outcome = written.outcome();
    if (outcome.failure() != null) {
      exchange.fail(outcome.failure());
    } else if (write instanceof WriteRequest.Publish) {
      ObjectNode body =
          RequestFields.object().put("channel", channel).put("messageId", outcome.serials().get(0));
      written.putSerials(body);
      exchange.send(201, body);
    } else {
      String version = written.withoutSerials() ? null : outcome.serials().get(0);
      exchange.send(200, RequestFields.object().put("versionSerial", version));
    }
  }

  private void message(Identity identity, String serial) {
    List<ProtocolDelivery> found =
        fetch(identity, new HistoryQuery(message -> message.serial().equals(serial), null, true, 1))
            .entries();
    if (found.isEmpty()) {
      throw new TransportException(
          ServerErrors.NOT_FOUND, "The channel holds no message with that serial");
    }
    exchange.send(200, service.present(channel(), found.get(0), exchange.format()));
  }

  private void history(Identity identity) {
    String cursor = call.query().get("cursor");
    HistoryQuery.Result page = fetch(identity, historyQuery(cursor));
    ArrayNode body = JsonNodeFactory.instance.arrayNode();
    page.entries().forEach(entry -> body.add(service.present(channel(), entry, exchange.format())));
    FullHttpResponse response = exchange.response(200, body);
    response.headers().add("Link", link("first", null)).add("Link", link("current", cursor));
    if (page.next() != null) {
      response.headers().add("Link", link("next", page.next().cursor()));
    }
    exchange.send(response);
  }

  private HistoryQuery historyQuery(@Nullable String cursor) {
    QueryParameters query = call.query();
    String direction = Objects.requireNonNullElse(query.get("direction"), "backwards");
    boolean backwards = direction.equals("backwards");
    Require.that(
        backwards || direction.equals("forwards"), "The direction must be backwards or forwards");
    long start = query.number("start", 0);
    Duration lag = service.connectionFaults().historyLag();
    long spreadUntil = lag.isZero() ? Long.MAX_VALUE : millisAgo(lag);
    long end = Math.min(query.number("end", Long.MAX_VALUE), spreadUntil);
    Predicate<WireMessage> filter =
        message -> message.timestamp() >= start && message.timestamp() <= end;
    String attachPoint = query.get("fromSerial", "from_serial");
    if (attachPoint != null) {
      Require.that(backwards, "History up to the attach point can only be read backwards");
      if (cursor == null) {
        checkAttachPoint(attachPoint);
      }
      filter = filter.and(HistoryQuery.upTo(attachPoint));
    }
    long limit = query.number("limit", DEFAULT_PAGE);
    Require.that(limit == (int) limit, "The limit must be from 1 to 1000");
    return new HistoryQuery(filter, cursor, backwards, (int) limit);
  }

  private void checkAttachPoint(String point) {
    Duration lifetime = service.connectionFaults().attachPointLifetime();
    if (!lifetime.isZero() && ChannelStore.predates(point, millisAgo(lifetime))) {
      throw new TransportException(
          ServerErrors.ATTACH_POINT_EXPIRED,
          "The attach point has expired; ask without untilAttach");
    }
    if (!service.connectionFaults().historyLag().isZero()) {
      throw new TransportException(
          ServerErrors.ATTACHED_IN_ANOTHER_REGION,
          "The channel was attached in another region; ask without untilAttach");
    }
  }

  private long millisAgo(Duration time) {
    return service.scheduler.currentTimeMillis() - time.toMillis();
  }

  private HistoryQuery.Result fetch(Identity identity, HistoryQuery query) {
    identity.require("history", channel());
    service.account.admitChannel(service.connectionFaults(), channel());
    return service.store().with(channel(), topic -> topic.history(query));
  }

  private String link(String relation, @Nullable String cursor) {
    QueryStringEncoder url = new QueryStringEncoder("./" + call.path().get(2));
    // Clients ignore a link without a query, so there is always a limit.
    url.addParam("limit", Long.toString(call.query().number("limit", DEFAULT_PAGE)));
    for (String name : PAGING_PARAMETERS) {
      String value = call.query().get(name);
      if (value != null) {
        url.addParam(name, value);
      }
    }
    if (cursor != null) {
      url.addParam("cursor", cursor);
    }
    return "<" + url + ">; rel=\"" + relation + "\"";
  }

  private Identity identity() {
    return service.authenticator.identify(call.request().headers(), call.query());
  }

  private String channel() {
    return RequestFields.channelName(call.path().get(1));
  }

  private JsonNode body() {
    FullHttpRequest request = call.request();
    return BodyEncoding.of(request.headers().get("Content-Type"))
        .read(ByteBufUtil.getBytes(request.content()));
  }

  private ObjectNode object() {
    if (body() instanceof ObjectNode object) {
      return object;
    }
    throw ServerErrors.badRequest("The body must be one object");
  }
}
