package dev.aitransport.local;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.ably.lib.debug.DebugOptions;
import io.ably.lib.http.HttpCore;
import io.ably.lib.http.HttpUtils;
import io.ably.lib.network.HttpRequest;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.Channel;
import io.ably.lib.realtime.CompletionListener;
import io.ably.lib.rest.AblyBase;
import io.ably.lib.rest.AblyRest;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ClientOptions;
import io.ably.lib.types.ErrorInfo;
import io.ably.lib.types.HttpPaginatedResponse;
import io.ably.lib.types.Message;
import io.ably.lib.types.Param;
import io.ably.lib.util.Log;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A server and real ably-java clients that stay on loopback, all closed after each test. */
final class AblyClients implements AfterEachCallback {
  static final String KEY = "app.name:secret";
  static final long PATIENCE_SECONDS = 60;

  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private LocalAblyServer server;

  LocalAblyServer start(LocalAblyServer.Builder builder) {
    server = builder.start();
    open.push(server);
    return server;
  }

  AblyRealtime realtime(Consumer<ClientOptions> settings) throws AblyException {
    AblyRealtime client = new AblyRealtime(options(settings));
    open.push(client);
    return client;
  }

  AblyRest rest(Consumer<ClientOptions> settings) throws AblyException {
    AblyRest client = new AblyRest(options(settings));
    open.push(client);
    return client;
  }

  RawClient raw(String query) throws Exception {
    RawClient client = new RawClient(server, query);
    open.push(client);
    return client;
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    for (AutoCloseable closeable : open) {
      closeable.close();
    }
  }

  /** Attaches, and returns the queue that the channel's messages arrive in. */
  static BlockingQueue<Message> subscribe(Channel channel) throws Exception {
    BlockingQueue<Message> received = new LinkedBlockingQueue<>();
    Completion attached = new Completion();
    channel.attach(attached);
    channel.subscribe(received::add);
    assertThat(attached.code()).isZero();
    return received;
  }

  static int attach(Channel channel) throws Exception {
    Completion attached = new Completion();
    channel.attach(attached);
    return attached.code();
  }

  static int publish(Channel channel, Message message) throws Exception {
    Completion acknowledged = new Completion();
    channel.publish(message, acknowledged);
    return acknowledged.code();
  }

  static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    return requireNonNull(queue.poll(PATIENCE_SECONDS, TimeUnit.SECONDS), "Nothing arrived");
  }

  static String post(AblyBase client, String channel, String text) throws AblyException {
    HttpPaginatedResponse response =
        request(client, "POST", channel, "", "{\"name\":\"note\",\"data\":\"" + text + "\"}");
    assertThat(response.statusCode).isEqualTo(201);
    return response.items()[0].getAsJsonObject().getAsJsonArray("serials").get(0).getAsString();
  }

  /** Returns the error code, or 0. */
  static int append(AblyBase client, String channel, String serial, String text)
      throws AblyException {
    String path = "/" + HttpUtils.encodeURIComponent(serial);
    return request(client, "PATCH", channel, path, "{\"action\":5,\"data\":\"" + text + "\"}")
        .errorCode;
  }

  static HttpPaginatedResponse request(
      AblyBase client, String method, String channel, String rest, String body)
      throws AblyException {
    return client.request(
        method,
        "/channels/" + HttpUtils.encodeURIComponent(channel) + "/messages" + rest,
        null,
        new HttpUtils.JsonRequestBody(body),
        new Param[] {new Param("Accept", "application/json")});
  }

  private ClientOptions options(Consumer<ClientOptions> settings) {
    DebugOptions options = new DebugOptions();
    options.key = KEY;
    options.restHost = "127.0.0.1";
    options.realtimeHost = "127.0.0.1";
    options.port = server.port();
    options.tls = false;
    options.fallbackHosts = new String[0];
    options.httpListener = new LoopbackOnly();
    options.logLevel = Log.NONE;
    options.disconnectedRetryTimeout = 100;
    options.realtimeRequestTimeout = PATIENCE_SECONDS * 1000;
    options.httpRequestTimeout = (int) PATIENCE_SECONDS * 1000;
    settings.accept(options);
    return options;
  }

  static final class Completion implements CompletionListener {
    private final CompletableFuture<Integer> code = new CompletableFuture<>();

    @Override
    public void onSuccess() {
      code.complete(0);
    }

    @Override
    public void onError(ErrorInfo reason) {
      code.complete(reason.code);
    }

    int code() throws Exception {
      return code.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    }
  }

  /** Answers the client's check of the internet in process. */
  private static final class LoopbackOnly implements DebugOptions.RawHttpListener {
    @Override
    public HttpCore.Response onRawHttpRequest(
        String id,
        HttpRequest request,
        String auth,
        Map<String, List<String>> headers,
        HttpCore.RequestBody body) {
      if (request.getUrl().getHost().equals("127.0.0.1")) {
        return null;
      }
      HttpCore.Response response = new HttpCore.Response();
      response.statusCode = 200;
      response.body = "yes".getBytes(StandardCharsets.UTF_8);
      return response;
    }

    @Override
    public void onRawHttpResponse(String id, String method, HttpCore.Response response) {}

    @Override
    public void onRawHttpException(String id, String method, Throwable thrown) {}
  }
}
