package dev.aitransport.ably.internal;

import dev.aitransport.spi.internal.Require;
import io.ably.lib.debug.DebugOptions;
import io.ably.lib.http.HttpCore;
import io.ably.lib.network.HttpRequest;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Confines a client to one local server. After a failed connection attempt ably-java fetches an
 * outside address to see whether the internet is up, and no option turns that off, so requests for
 * any other server are answered here.
 */
public final class LocalOnly implements DebugOptions.RawHttpListener {
  private static final Pattern ADDRESS =
      Pattern.compile("http://(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d{1,5})?/?");
  private static final int RECONNECT_MILLIS = 500;

  private final String host;
  private final int port;

  private LocalOnly(String host, int port) {
    this.host = host;
    this.port = port;
  }

  public static URI check(URI server) {
    Require.that(
        ADDRESS.matcher(server.toString()).matches()
            && server.getHost() != null
            && server.getPort() != 0
            && server.getPort() <= 0xFFFF,
        "A local server's address must be http on loopback, such as http://127.0.0.1:8080");
    return server;
  }

  static void apply(DebugOptions options, URI server) {
    options.restHost = server.getHost();
    options.realtimeHost = server.getHost();
    options.port = server.getPort() < 0 ? 80 : server.getPort();
    options.tls = false;
    options.environment = null;
    options.proxy = null;
    options.fallbackHosts = new String[0];
    options.disconnectedRetryTimeout = Math.min(options.disconnectedRetryTimeout, RECONNECT_MILLIS);
    options.channelRetryTimeout = Math.min(options.channelRetryTimeout, RECONNECT_MILLIS);
    options.httpListener = new LocalOnly(options.restHost, options.port);
  }

  @Override
  public HttpCore.@Nullable Response onRawHttpRequest(
      String id,
      HttpRequest request,
      String authHeader,
      Map<String, List<String>> requestHeaders,
      HttpCore.RequestBody requestBody) {
    if (host.equals(request.getUrl().getHost()) && port == request.getUrl().getPort()) {
      return null;
    }
    HttpCore.Response refusal = new HttpCore.Response();
    refusal.statusCode = 503;
    refusal.statusLine = "Only the local server may be contacted";
    return refusal;
  }

  @Override
  public void onRawHttpResponse(String id, String method, HttpCore.Response response) {}

  @Override
  public void onRawHttpException(String id, String method, Throwable thrown) {}
}
