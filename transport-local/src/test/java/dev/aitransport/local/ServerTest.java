package dev.aitransport.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Scanner;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerTest {
  private static final String UPGRADE =
      "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

  @RegisterExtension final AblyClients clients = new AblyClients();
  private final LocalAblyServer server = clients.start(LocalAblyServer.builder());

  @ParameterizedTest
  @CsvSource({
    "localhost:1, http://localhost:3000, true",
    "127.0.0.1, https://[::1], true",
    "127.0.0.1, http://example.test, false",
    "127.0.0.1, http://localhost.example.test, false",
    "127.0.0.1, http://127.0.0.1.example.test, false",
    "127.0.0.1, null, false",
    "example.test, http://localhost, false"
  })
  void onlyLoopbackPagesAndHostNamesAreServed(String host, String origin, boolean served)
      throws IOException {
    String headers = " HTTP/1.1\r\nHost: " + host + "\r\nOrigin: " + origin + "\r\n";

    assertThat(head("GET /time" + headers)).startsWith(served ? "HTTP/1.1 200" : "HTTP/1.1 403");
    assertThat(head("GET /?key=a:b" + headers + UPGRADE))
        .startsWith(served ? "HTTP/1.1 101" : "HTTP/1.1 403");
    String preflight =
        head(
            "OPTIONS /channels/a/messages"
                + headers
                + "Access-Control-Request-Headers: x-ably-version\r\n");
    assertThat(preflight.contains("Allow-Headers: x-ably-version")).isEqualTo(served);
    assertThat(preflight.contains("Allow-Origin: " + origin))
        .isEqualTo(!origin.contains("example") && !origin.equals("null"));
  }

  @ParameterizedTest
  @CsvSource({
    "GET /nothing, 40400",
    "GET /channels/%zz/messages?key=a:b, 40000",
    "GET /channels/a/messages, 40101",
    "GET /channels/a/messages?key=a:b&limit=x, 40000",
    "GET /channels/a/messages?key=a:b&limit=1001, 40003",
    "GET /channels/a/messages?key=a:b&direction=forwards&from_serial=1, 40003",
    "POST /channels/a/messages?key=a:b, 40000",
    "PATCH /channels/a/messages/1?key=a:b, 40000"
  })
  void aBadRequestGetsItsCode(String line, int code) throws IOException {
    assertThat(head(line + " HTTP/1.1\r\nHost: localhost\r\n"))
        .contains("X-Ably-ErrorCode: " + code);
  }

  @Test
  void closingLeavesNoThreadAndNoSocket() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    LocalAblyServer second = clients.start(LocalAblyServer.builder());
    try (Socket idle = new Socket(InetAddress.getLoopbackAddress(), second.port())) {
      clients.raw("key=a:b").expect(4);
      second.close();
      assertThat(idle.getInputStream().read()).isEqualTo(-1);
    }

    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> !before.contains(thread))
        .extracting(Thread::getName)
        .noneMatch(
            name -> name.startsWith("ai-transport") || name.startsWith("globalEventExecutor"));
    assertThatThrownBy(second::dropConnections).hasMessageContaining("closed");
  }

  @Test
  void badSettingsSayWhatIsWrong() {
    assertThatThrownBy(() -> LocalAblyServer.builder().port(server.port()).start())
        .hasMessageContaining("choose another port");
    assertThatThrownBy(() -> LocalAblyServer.builder().key("hunter2").start())
        .hasMessageContaining("app.name:secret")
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> ConnectionFaults.none().withDropAfterApply(2))
        .hasMessageContaining("0 to 1");
  }

  /** Sends a request without a body, and returns the head of the response. */
  private String head(String request) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      socket.setSoTimeout(60_000);
      socket.getOutputStream().write((request + "\r\n").getBytes(StandardCharsets.US_ASCII));
      return new Scanner(socket.getInputStream(), StandardCharsets.ISO_8859_1)
          .useDelimiter("\r\n\r\n")
          .next();
    }
  }
}
