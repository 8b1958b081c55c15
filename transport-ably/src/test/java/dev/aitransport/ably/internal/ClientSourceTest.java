package dev.aitransport.ably.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ably.lib.http.HttpHelpers;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ClientOptions;
import io.ably.lib.types.Param;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ClientSourceTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(1);

  @Test
  void eachClientGetsEveryOptionAndTheOriginalIsUntouched() throws AblyException {
    ClientOptions options = new ClientOptions("app.key:secret\n");
    options.restHost = "127.0.0.1";
    options.realtimeHost = "127.0.0.1";
    options.fallbackHosts = new String[0];
    options.transportParams = Param.array(new Param("appendRollupWindow", "0"));

    ClientOptions used = ClientSource.owned(options, null, TIMEOUT).next().realtime().options;

    assertThat(used.key).isEqualTo("app.key:secret");
    assertThat(used.fallbackHosts).isEmpty();
    assertThat(used.transportParams).isEqualTo(options.transportParams);
    assertThat(used.autoConnect).isFalse();
    assertThat(options.autoConnect).isTrue();
  }

  /** The internet-up probe is such a fetch. Here the other server is a socket of the test's. */
  @Test
  void aLocalClientFetchesFromNoOtherServer() throws Exception {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket local = new ServerSocket(0, 1, loopback);
        ServerSocket other = new ServerSocket(0, 1, loopback)) {
      URI server = URI.create("http://127.0.0.1:" + local.getLocalPort());
      AblyRealtime client =
          ClientSource.owned(new ClientOptions(), server, TIMEOUT).next().realtime();

      assertThatThrownBy(
              () ->
                  HttpHelpers.getUrlString(
                      client.httpCore, "http://127.0.0.1:" + other.getLocalPort() + "/"))
          .hasMessageContaining("Only the local server");
      assertThat(client.options.fallbackHosts).isEmpty();
    }
  }
}
