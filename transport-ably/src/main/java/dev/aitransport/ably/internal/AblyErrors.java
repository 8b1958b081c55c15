package dev.aitransport.ably.internal;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ErrorInfo;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns Ably's errors into ours, with the fix in the message. */
final class AblyErrors {
  static final int TOO_MANY_CHANNELS = 90010;
  static final int CONNECTION_LIMIT = 40111;
  static final int NEW_CONNECTION_RATE = 80021;
  static final int NEW_CHANNEL_RATE = 90021;

  private static final int CLIENT_CLOSED = 10000;
  private static final int MAX_QUOTED = 300;
  private static final Pattern CREDENTIAL =
      Pattern.compile("(?i)\\b(key|access_?token|resume|recover)=[^&\\s]+");

  private AblyErrors() {}

  static TransportException of(Throwable thrown) {
    Throwable cause = Failures.unwrap(thrown);
    // The cause is left out: ably-java's exceptions may quote a URL with the key in it.
    return cause instanceof AblyException ably
        ? of(ably.errorInfo)
        : Failures.of(cause, TransportException.INTERNAL, "A call to ably-java");
  }

  static TransportException of(@Nullable ErrorInfo error) {
    if (error == null) {
      return new TransportException(TransportException.INTERNAL, "Ably gave no reason. Try again.");
    }
    int code = codeOf(error);
    if (code == CLIENT_CLOSED) {
      return clientClosed();
    }
    String said = withoutCredentials(error.message);
    String quoted = said.length() > MAX_QUOTED ? said.substring(0, MAX_QUOTED) : said;
    return new TransportException(
        code, advice(code) + " (Ably " + code + ": " + quoted.replaceAll("\\p{Cc}", " ") + ")");
  }

  static TransportException clientClosed() {
    return new TransportException(
        TransportException.CLOSED,
        "The Ably client is closed. Close sessions first, then AblyChannels, then the client.");
  }

  static TransportException cannotSubscribe() {
    return new TransportException(
        TransportException.NOT_PERMITTED,
        "The channel was attached without the right to read it. Grant the key or token the subscribe capability on it.");
  }

  static TransportException noSerial() {
    int code = TransportException.APPENDS_DISABLED;
    return new TransportException(code, advice(code) + " (A message came without a serial.)");
  }

  /** Returns whether Ably will not open this connection, though others of the account may work. */
  static boolean refusesConnection(int code) {
    return code == CONNECTION_LIMIT || code == NEW_CONNECTION_RATE;
  }

  static boolean isTokenError(int code) {
    return code / 10 == 4014;
  }

  static String withoutCredentials(@Nullable String text) {
    return text == null ? "" : CREDENTIAL.matcher(text).replaceAll("$1=...");
  }

  /** ably-java swaps the code and the status in some of its own errors, and omits one in others. */
  private static int codeOf(ErrorInfo error) {
    int code = Math.max(error.code, error.statusCode);
    if (code < CLIENT_CLOSED) {
      code = code >= 400 && code < 600 ? code * 100 : TransportException.INTERNAL;
    }
    return code == 40800 ? TransportException.TIMEOUT : code;
  }

  private static String advice(int code) {
    return switch (code) {
      case TransportException.APPENDS_DISABLED ->
          "Appends are off for this channel. In Ably's dashboard, add a channel rule for its"
              + " namespace (the name up to the first colon) and turn on \"Message annotations,"
              + " updates, deletes and appends\".";
      case TransportException.NOT_PERMITTED ->
          "The key or token lacks a capability on this channel. Grant publish, subscribe and"
              + " history, and to an agent also message-update-own.";
      case 40166 -> "message-update-own needs an identity. Set a client id.";
      case TransportException.TOO_LARGE ->
          "The message is too large for Ably. Set maxMessageSize to the account's limit.";
      case 40012, 40102 -> "The client id is not the token's. Set the same one, or none.";
      case 40103 -> "Ably accepts an API key only over TLS. Turn TLS on, or use tokens.";
      case 40005, 40100, 40101, 40130, 40131, 40132, 40133 ->
          "Ably refused the credentials. Check that the API key is whole, has not been revoked,"
              + " and is the one that signs any tokens.";
      case 40106, 40171 -> "The token has expired and cannot be renewed. Set a token callback.";
      case 40170, 80019 -> "No token could be fetched. Check the token callback or authUrl.";
      case 40400 ->
          "Ably knows no such app or message. Check the API key, and that the message is still"
              + " stored.";
      case CONNECTION_LIMIT ->
          "The account has as many connections as its plan allows, and none of ours has room. Close"
              + " other clients, lower maxConnections on each server, or raise the account's limit.";
      case NEW_CONNECTION_RATE ->
          "The account opens connections faster than its plan allows. Lower maxConnections, raise"
              + " idleTimeout or the account's limit; the application's own client must be connected"
              + " again.";
      case NEW_CHANNEL_RATE ->
          "The account opens channels faster than its plan allows. Start fewer conversations at"
              + " once, or raise the account's limit.";
      case 42920, 42921, 42924 ->
          "Ably closed a connection far over its rate limit. Lower connectionRate or channelsPerConnection.";
      case TOO_MANY_CHANNELS -> "The connection is full. Lower channelsPerConnection.";
      default -> generalAdvice(code);
    };
  }

  private static String generalAdvice(int code) {
    if (isTokenError(code)) {
      return "Ably refused the token. Check that the token callback gives a fresh one, and the"
          + " clock of the machine that signs it.";
    }
    if (code / 100 == 429) {
      return "A rate limit was reached. If it lasts, lower channelRate or connectionRate, or raise"
          + " the account's limits.";
    }
    return code / 10000 == 5 || code / 10000 == 8
        ? "Ably is unreachable or failing. Check the network and the server's address."
        : "Ably refused the request. See https://help.ably.io/error/" + code;
  }
}
