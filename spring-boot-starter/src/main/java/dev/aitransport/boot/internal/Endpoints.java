package dev.aitransport.boot.internal;

import dev.aitransport.ably.AblyTokens;
import dev.aitransport.boot.Caller;
import dev.aitransport.boot.ChannelAuthorizer;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;

/** What the two endpoints do, whichever web stack serves them. */
final class Endpoints {
  /** For development. It only guesses who is calling. */
  static final ChannelAuthorizer ANYONE =
      (caller, channel) -> Optional.of(caller.parameter("clientId").orElse("guest"));

  private static final int FORBIDDEN = 40300;
  private static final int NOT_FOUND = 40400;
  private static final int UNSUPPORTED_TYPE = 41500;
  private static final Pattern JSON = Pattern.compile("(?i)\\s*application/json\\s*(;.*)?");

  private final Agent agent;
  private final @Nullable ChannelAuthorizer authorizer;
  private final @Nullable AblyTokens tokens;
  private final AiTransportProperties properties;

  Endpoints(
      Agent agent,
      @Nullable ChannelAuthorizer authorizer,
      @Nullable AblyTokens tokens,
      AiTransportProperties properties) {
    this.agent = agent;
    this.authorizer = authorizer;
    this.tokens = tokens;
    this.properties = properties;
  }

  String chatPath() {
    return properties.endpoints().chatPath();
  }

  String tokenPath() {
    return properties.endpoints().tokenPath();
  }

  int maxBodyBytes() {
    return (int) properties.endpoints().maxBodySize().toBytes();
  }

  EndpointResponse tooLarge() {
    return EndpointResponse.refusal(
        new TransportException(
            TransportException.TOO_LARGE,
            "The body is over "
                + maxBodyBytes()
                + " bytes. It needs only \"sessionName\" and \"inputEventId\"."));
  }

  EndpointResponse invoke(HttpCaller caller, byte[] body) {
    if (!caller.method().equals(HttpMethod.POST)) {
      return EndpointResponse.only(HttpMethod.POST);
    }
    try {
      // Another site's form cannot send this type, so it cannot use a visitor's cookies here.
      if (!JSON.matcher(caller.header(HttpHeaders.CONTENT_TYPE).orElse("")).matches()) {
        throw new TransportException(UNSUPPORTED_TYPE, "Send Content-Type: application/json");
      }
      Invocation invocation = Invocation.fromJson(text(body));
      String clientId = identify(caller, invocation.sessionName());
      // An agent that is full or stopping, or a name that Ably forbids, is known at once.
      handOver(invocation, clientId).getNow(null);
      return EndpointResponse.accepted();
    } catch (TransportException refused) {
      return EndpointResponse.refusal(refused);
    } catch (CompletionException failed) {
      if (failed.getCause() instanceof TransportException refused) {
        return EndpointResponse.refusal(refused);
      }
      throw failed;
    }
  }

  private CompletableFuture<?> handOver(Invocation invocation, String clientId) {
    return ANYONE.equals(authorizer)
        ? agent.handle(invocation)
        : CallerContext.postedBy(clientId, () -> agent.handle(invocation));
  }

  EndpointResponse token(HttpCaller caller) {
    if (!caller.method().equals(HttpMethod.GET)) {
      return EndpointResponse.only(HttpMethod.GET);
    }
    try {
      String channel = caller.parameter("channel").orElse("");
      Require.that(!channel.isBlank(), "Name the conversation: " + tokenPath() + "?channel=NAME");
      String clientId = identify(caller, channel);
      if (tokens == null) {
        throw new TransportException(
            NOT_FOUND, "No tokens are issued here: there is no Ably key or AblyTokens bean");
      }
      return EndpointResponse.token(tokens.issue(channel, clientId));
    } catch (TransportException refused) {
      return EndpointResponse.refusal(refused);
    }
  }

  private String identify(Caller caller, String channel) {
    if (authorizer == null) {
      throw new TransportException(
          FORBIDDEN, "Every caller is refused, as the application has no ChannelAuthorizer bean");
    }
    String clientId =
        authorizer
            .authorize(caller, channel)
            .orElseThrow(() -> new TransportException(FORBIDDEN, "You may not use this channel"));
    // The agent trusts what is written under its id, such as requests for a tool's approval.
    if (clientId.equals(properties.clientId())) {
      throw new TransportException(FORBIDDEN, "That client id is reserved for the agent");
    }
    return clientId;
  }

  private static String text(byte[] body) {
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(body)).toString();
    } catch (CharacterCodingException malformed) {
      throw new TransportException(TransportException.BAD_REQUEST, "The body is not UTF-8");
    }
  }
}
