package dev.aitransport.langchain4j;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.concurrent.atomic.AtomicInteger;

/** Serves one small PNG on loopback, and counts who asks for it. */
final class FileServer implements AutoCloseable {
  /** The eight bytes that begin every PNG. */
  static final String PNG = "iVBORw0KGgo=";

  final AtomicInteger downloads = new AtomicInteger();
  private final HttpServer server;

  FileServer() throws IOException {
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          downloads.incrementAndGet();
          byte[] bytes = Base64.getDecoder().decode(PNG);
          exchange.sendResponseHeaders(200, bytes.length);
          exchange.getResponseBody().write(bytes);
          exchange.close();
        });
    server.start();
  }

  String link() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/cat.png";
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
