package dev.aitransport.scripted;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * One HTTP/1.1 exchange on a plain socket. The JDK's server would hide the moment at which a client
 * closes, which is what cancellation tests look for.
 */
final class HttpConnection {
  private static final int MAX_BODY_BYTES = 64 << 20;
  private static final int MAX_LINE_BYTES = 16 << 10;

  record Request(String path, String query, String body) {}

  private final InputStream in;
  private final OutputStream out;

  HttpConnection(Socket socket) throws IOException {
    socket.setTcpNoDelay(true);
    in = new BufferedInputStream(socket.getInputStream());
    out = socket.getOutputStream();
  }

  Request readRequest() throws IOException {
    String[] requestLine = readLine().split(" ", -1);
    if (requestLine.length < 3) {
      throw new IllegalArgumentException("This is not an HTTP request");
    }
    Map<String, String> headers = new HashMap<>();
    for (String line = readLine(); !line.isEmpty(); line = readLine()) {
      String[] header = line.toLowerCase(Locale.ROOT).split(":", 2);
      headers.put(header[0], header[header.length - 1].strip());
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    if ("chunked".equals(headers.get("transfer-encoding"))) {
      int size;
      do {
        size = Integer.parseInt(readLine(), 16);
        readInto(body, size);
        readLine();
      } while (size > 0);
    } else {
      readInto(body, Integer.parseInt(headers.getOrDefault("content-length", "0")));
    }
    String[] target = requestLine[1].split("\\?", 2);
    String query = target.length == 2 ? target[1] : "";
    return new Request(target[0], query, body.toString(StandardCharsets.UTF_8));
  }

  /** Blocks until either side closes the socket. */
  void awaitClose() throws IOException {
    in.transferTo(OutputStream.nullOutputStream());
  }

  void sendError(int status, String body) throws IOException {
    write(head(status, "application/json", "Content-Length: " + body.length()) + body);
  }

  void beginStream(String contentType) throws IOException {
    write(head(200, contentType, "Transfer-Encoding: chunked"));
  }

  /** Sends one chunk of the body. An empty one ends it. */
  void sendChunk(String chunk) throws IOException {
    int size = chunk.getBytes(StandardCharsets.UTF_8).length;
    write(Integer.toHexString(size) + "\r\n" + chunk + "\r\n");
  }

  private static String head(int status, String type, String framing) {
    return String.join(
        "\r\n",
        "HTTP/1.1 " + status + (status == 200 ? " OK" : " Error"),
        "Content-Type: " + type,
        framing,
        "Connection: close",
        "\r\n");
  }

  private void write(String text) throws IOException {
    out.write(text.getBytes(StandardCharsets.UTF_8));
  }

  private void readInto(ByteArrayOutputStream body, int size) throws IOException {
    if (size > MAX_BODY_BYTES - body.size()) {
      throw new IllegalArgumentException("The body is larger than 64 MiB");
    }
    body.write(in.readNBytes(size));
  }

  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0 || line.length() > MAX_LINE_BYTES) {
        throw new EOFException("The request has an unfinished line");
      }
      line.append((char) next);
    }
    return line.toString().strip();
  }
}
