package dev.aitransport.ably;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.ably.internal.NativeCalls;
import dev.aitransport.spi.TransportException;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ClientOptions;
import io.ably.lib.types.Param;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullAndEmptySource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing here connects: settings are checked before any I/O. */
class BuilderTest {
  private static final URI SERVER = URI.create("http://127.0.0.1:8080");

  @ParameterizedTest
  @NullAndEmptySource
  @ValueSource(strings = {"hush", "app.key:", ":hush", "app.key:hush:hush", "app.key: hush"})
  void aMalformedKeyIsRefusedWithoutBeingQuoted(String key) {
    assertThatThrownBy(() -> AblyChannels.create(key, "agent"))
        .hasMessageContaining("appId.keyId:secret")
        .hasMessageNotContaining("hush");
    assertRefused(() -> AblyTokens.fromKey(key), "appId.keyId:secret");
  }

  @Test
  void credentialsAreNeededExceptOnALocalServer() {
    assertRefused(() -> AblyChannels.builder().build(), "key or a token callback");
    try (AblyChannels channels = AblyChannels.local(SERVER, "agent")) {
      assertThat(channels.open("ai:1").clientId()).isEqualTo("agent");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://127.0.0.1:1",
        "http://example.invalid:1",
        "http://127.0.0.1.example.invalid",
        "http://127.0.0.1:1@example.invalid",
        "http://127.0.0.1:0",
        "http://127.0.0.1:99999",
        "http://127.0.0.1:1/path",
        "localhost:1"
      })
  void aLocalServerIsOnLoopback(String address) {
    assertRefused(() -> AblyChannels.builder().local(URI.create(address)), "loopback");
  }

  @Test
  void aClientWithEchoOffIsRefused() throws AblyException {
    ClientOptions options = unconnected();
    options.echoMessages = false;
    assertRefused(() -> AblyChannels.builder(options).build(), "echoMessages");
    assertRefused(() -> AblyChannels.builder(new AblyRealtime(options)).build(), "echoMessages");

    options.echoMessages = true;
    options.transportParams = Param.array(new Param("echo", "false"));
    assertRefused(() -> AblyChannels.builder(options).build(), "echo off");
  }

  @Test
  void theApplicationsClientKeepsItsOwnSettingsAndIsLeftAloneUntilUsed() throws AblyException {
    AblyRealtime client = new AblyRealtime(unconnected());

    assertRefused(() -> AblyChannels.builder(client).clientId("other"), "ClientOptions");
    assertRefused(() -> AblyChannels.builder(client).maxConnections(2), "ClientOptions");
    try (AblyChannels channels = AblyChannels.builder(client).build()) {
      channels.open("ai:1").close();
    }
    assertThat(client.connection.state).isEqualTo(ConnectionState.initialized);
  }

  @Test
  void theNativeWriterIsChosenWhenThereIsOneAndOtherwiseExplained() {
    assertThat(mayRepeat(local().nativeCalls(StandInChannel.CALLS))).isFalse();
    assertThat(mayRepeat(local().nativeCalls(null))).isTrue();
    assertThat(
            mayRepeat(local().nativeCalls(StandInChannel.CALLS).writer(AblyChannels.Writer.REST)))
        .isTrue();
    assertRefused(
        () -> local().nativeCalls(null).writer(AblyChannels.Writer.NATIVE).build(), "1.6");
  }

  @Test
  void theInstalledAblyJavaIsRecognised() {
    boolean hasAppend =
        Stream.of(io.ably.lib.realtime.Channel.class.getMethods())
            .anyMatch(method -> method.getName().equals("appendMessage"));

    assertThat(NativeCalls.INSTALLED != null).isEqualTo(hasAppend);
  }

  @Test
  void limitsAndNamesAreChecked() {
    assertRefused(() -> local().channelRate(-1), "channelRate");
    assertRefused(() -> local().maxMessageSize(0), "maxMessageSize");
    assertRefused(() -> local().timeout(Duration.ZERO), "timeout");
    assertRefused(() -> local().clientId("*"), "client id");
    try (AblyChannels channels = local().build()) {
      for (String name : List.of("", "[?rewind=1]ai", ":ai", "a\nb", "..")) {
        assertRefused(() -> channels.open(name), "channel name");
      }
    }
  }

  private static boolean mayRepeat(AblyChannels.Builder builder) {
    try (AblyChannels channels = builder.build()) {
      return channels.open("ai:1").mayRepeatAppends();
    }
  }

  private static AblyChannels.Builder local() {
    return AblyChannels.builder().local(SERVER);
  }

  private static ClientOptions unconnected() throws AblyException {
    ClientOptions options = new ClientOptions("app.key:secret");
    options.autoConnect = false;
    options.restHost = SERVER.getHost();
    options.realtimeHost = SERVER.getHost();
    return options;
  }

  private static void assertRefused(ThrowingCallable call, String explanation) {
    assertThatThrownBy(call)
        .hasMessageContaining(explanation)
        .isInstanceOfSatisfying(
            TransportException.class,
            failure -> assertThat(failure.code()).isEqualTo(TransportException.INVALID_ARGUMENT));
  }
}
