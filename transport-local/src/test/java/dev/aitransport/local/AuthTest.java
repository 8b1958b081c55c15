package dev.aitransport.local;

import static dev.aitransport.local.AblyClients.append;
import static dev.aitransport.local.AblyClients.attach;
import static dev.aitransport.local.AblyClients.next;
import static dev.aitransport.local.AblyClients.post;
import static dev.aitransport.local.AblyClients.publish;
import static dev.aitransport.local.AblyClients.request;
import static dev.aitransport.local.AblyClients.subscribe;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.WireMessage;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.realtime.ChannelState;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.rest.AblyRest;
import io.ably.lib.rest.Auth;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ClientOptions;
import io.ably.lib.types.Message;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AuthTest {
  private static final String ALL = "{'*':['*']}";
  private static final long HOUR = 3600;

  @RegisterExtension final AblyClients clients = new AblyClients();
  private final LocalAblyServer server =
      clients.start(LocalAblyServer.builder().key(AblyClients.KEY));

  @Test
  void aWrongKeyFailsTheConnectionAndEachRequest() throws Exception {
    AblyRealtime client = clients.realtime(o -> o.key = "app.name:wrong");
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> client.connection.state == ConnectionState.failed);
    assertThat(client.connection.reason.code).isEqualTo(40101);

    AblyRest rest = clients.rest(o -> o.key = "app.name:wrong");
    assertRefused(() -> rest.channels.get("chat").history(null), 40101);
    assertRefused(() -> rest.auth.requestToken(null, null), 40101);
  }

  @Test
  void aTokenMustBeSignedCurrentAndForThisClient() throws Exception {
    String good = jwt("ann", ALL, HOUR);
    String unsigned =
        encode("{'alg':'none','kid':'app.name'}") + "." + good.split("\\.", -1)[1] + ".";

    assertThat(
            clients
                .raw("access_token=" + good)
                .expect(4)
                .at("/connectionDetails/clientId")
                .asText())
        .isEqualTo("ann");
    assertThat(clients.raw("access_token=" + good + "x").expectError(9)).isEqualTo(40101);
    assertThat(clients.raw("access_token=" + unsigned).expectError(9)).isEqualTo(40101);
    assertThat(clients.raw("access_token=" + jwt("ann", ALL, -1)).expectError(9)).isEqualTo(40142);
    assertThat(clients.raw("access_token=" + good + "&clientId=bob").expectError(9))
        .isEqualTo(40102);
    assertThat(clients.raw("access_token=opaque").expectError(9)).isEqualTo(40143);
    assertThat(clients.raw("").expectError(9)).isEqualTo(40101);
    assertThat(request(rest("ann", ALL), "POST", "chat", "", "{\"clientId\":\"bob\"}").errorCode)
        .isEqualTo(40012);
  }

  @ParameterizedTest
  @CsvSource({
    "*, a:b, 0", "[*]*, a, 0", "a:*, a:b:c, 0", "a:*:c, a:b:c, 0", "a:b, a:b, 0",
    "a:*, a, 40160", "a:*, ab:c, 40160", "a:*:c, a:b:b:c, 40160", "a*, ab, 40160", "a, a:b, 40160"
  })
  void aCapabilityMatchesChannelsBySegment(String pattern, String channel, int code)
      throws Exception {
    assertThat(
            request(rest("ann", "{'" + pattern + "':['publish']}"), "POST", channel, "", "{}")
                .errorCode)
        .isEqualTo(code);
  }

  @Test
  void eachOperationNeedsItsCapability() throws Exception {
    String serial = post(rest("ann", ALL), "chat", "");
    String own = "{'chat':['message-update-own']}";

    assertThat(append(rest("ann", own), "chat", serial, "a")).isZero();
    assertThat(append(rest("bob", own), "chat", serial, "x")).isEqualTo(40160);
    assertThat(append(rest(null, own), "chat", serial, "x")).isEqualTo(40166);
    assertThat(append(rest("ann", "{'chat':['publish']}"), "chat", serial, "x")).isEqualTo(40160);
    assertThat(append(rest("bob", "{'chat':['message-update-any']}"), "chat", serial, "b"))
        .isZero();
    assertRefused(() -> rest("ann", own).channels.get("chat").history(null), 40160);
    WireMessage stored = server.history("chat").get(0);
    assertThat(List.of(stored.text(), stored.clientId(), stored.version().clientId()))
        .containsExactly("ab", "ann", "bob");

    AblyRealtime reader =
        clients.realtime(tokens(params -> jwt("ann", "{'chat':['subscribe']}", HOUR)));
    assertThat(attach(reader.channels.get("chat"))).isZero();
    assertThat(attach(reader.channels.get("other"))).isEqualTo(40160);
    assertThat(publish(reader.channels.get("chat"), new Message())).isEqualTo(40160);
  }

  @Test
  void aClientThatMayOnlyPublishHearsNothing() throws Exception {
    RawClient client = clients.raw("access_token=" + jwt("ann", "{'chat':['publish']}", HOUR));
    client.expect(4);
    client.send("{'action':10,'channel':'chat'}").expect(11);
    client.message(0, "{}").expect(1);
    client.send("{'action':0,'id':'ping'}").expect(0);
  }

  @Test
  void aSignedTokenRequestIsGoodOnce() throws Exception {
    Auth.TokenParams params = new Auth.TokenParams();
    params.clientId = "ann";
    params.ttl = 600_000;
    params.capability = "{\"chat\":[\"*\"]}";
    Auth.TokenRequest signed = clients.rest(o -> {}).auth.createTokenRequest(params, null);
    AblyRealtime client = clients.realtime(tokens(asked -> signed));

    BlockingQueue<Message> received = subscribe(client.channels.get("chat"));
    publish(client.channels.get("chat"), new Message());
    assertThat(next(received).clientId).isEqualTo("ann");
    assertThat(attach(client.channels.get("other"))).isEqualTo(40160);
    assertRefused(() -> client.auth.requestToken(null, null), 40105);
  }

  @Test
  void expiredTokensAreRenewed() throws Exception {
    AtomicInteger issued = new AtomicInteger();
    AblyRest rest =
        clients.rest(tokens(params -> jwt("ann", ALL, issued.getAndIncrement() == 0 ? -1 : HOUR)));
    rest.channels.get("chat").publish("n", "x");
    assertThat(issued).hasValue(2);

    issued.set(0);
    AblyRealtime client =
        clients.realtime(
            tokens(params -> jwt("ann", ALL, issued.getAndIncrement() == 0 ? 1 : HOUR)));
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> issued.get() == 2 && client.connection.state == ConnectionState.connected);
  }

  @Test
  void aNewTokenWithLessCapabilityFailsTheChannel() throws Exception {
    AtomicReference<String> capability = new AtomicReference<>(ALL);
    AblyRealtime client = clients.realtime(tokens(params -> jwt("ann", capability.get(), HOUR)));
    subscribe(client.channels.get("chat"));
    capability.set("{'other':['*']}");
    client.auth.renewAuth((success, token, error) -> {});

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> client.channels.get("chat").state == ChannelState.failed);
    assertThat(client.connection.state).isEqualTo(ConnectionState.connected);
  }

  @Test
  void withoutAKeyAnyCredentialsPassAndATokenKeepsItsClientId() throws Exception {
    LocalAblyServer open = clients.start(LocalAblyServer.builder());
    clients.rest(o -> o.key = "any.key:at-all").channels.get("chat").publish("n", "x");
    clients.rest(tokens(params -> "opaque")).channels.get("chat").publish("n", "x");
    post(rest("ann", ALL), "chat", "x");
    clients
        .rest(
            o -> {
              o.useTokenAuth = true;
              o.clientId = "bob";
            })
        .channels
        .get("chat")
        .publish("n", "x");

    assertThat(open.history("chat"))
        .extracting(WireMessage::clientId)
        .containsExactly(null, null, "ann", "bob");
  }

  private AblyRest rest(String clientId, String capability) throws AblyException {
    return clients.rest(tokens(params -> jwt(clientId, capability, HOUR)));
  }

  private static Consumer<ClientOptions> tokens(Auth.TokenCallback callback) {
    return options -> {
      options.key = null;
      options.useBinaryProtocol = false;
      options.authCallback = callback;
    };
  }

  private static void assertRefused(ThrowingCallable call, int code) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            AblyException.class, e -> assertThat(e.errorInfo.code).isEqualTo(code));
  }

  private static String jwt(String clientId, String capability, long seconds) {
    ObjectNode claims =
        JsonNodeFactory.instance
            .objectNode()
            .put("exp", System.currentTimeMillis() / 1000 + seconds)
            .put("x-ably-clientId", clientId)
            .put("x-ably-capability", capability.replace('\'', '"'));
    String signed = encode("{'alg':'HS256','kid':'app.name'}") + "." + encode(claims.toString());
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec("secret".getBytes(StandardCharsets.UTF_8), "HmacSHA256"));
      return signed + "." + encode(mac.doFinal(signed.getBytes(StandardCharsets.UTF_8)));
    } catch (GeneralSecurityException impossible) {
      throw new AssertionError(impossible);
    }
  }

  private static String encode(String json) {
    return encode(json.replace('\'', '"').getBytes(StandardCharsets.UTF_8));
  }

  private static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
