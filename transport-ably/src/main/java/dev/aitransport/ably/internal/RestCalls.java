package dev.aitransport.ably.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.TransportException;
import io.ably.lib.http.Http;
import io.ably.lib.http.HttpCore;
import io.ably.lib.http.HttpUtils;
import io.ably.lib.realtime.AblyRealtime;
import io.ably.lib.rest.Auth;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ErrorInfo;
import io.ably.lib.types.HttpPaginatedResponse;
import io.ably.lib.types.Param;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Blocking calls to Ably's REST API, which renew an expired token once. */
final class RestCalls {
  /** The first version with appends, and with serials in the answer to a publish. */
  private static final String PROTOCOL = "5";

  private static final ErrorInfo EXPIRED = new ErrorInfo("Token expired", 401, 40142);

  private final AblyRealtime client;

  RestCalls(AblyRealtime client) {
    this.client = client;
  }

  static String channelPath(String channel) {
    return "/channels/" + HttpUtils.encodeURIComponent(channel);
  }

  /** Returns a successful response, or throws a {@link TransportException}. */
  HttpPaginatedResponse call(
      String method, String path, List<Param> query, @Nullable JsonNode body) {
    return authorized(
        headers -> {
          HttpPaginatedResponse response =
              client.request(
                  method,
                  path,
                  query.toArray(Param[]::new),
                  body == null ? null : new HttpUtils.JsonRequestBody(body.toString()),
                  headers);
          if (!response.success) {
            throw AblyErrors.of(
                new ErrorInfo(response.errorMessage, response.statusCode, response.errorCode));
          }
          return response;
        });
  }

  /** As {@link #call}, but leaves the body unparsed. */
  HttpCore.Response getRaw(String path, List<Param> query) {
    return authorized(
        headers -> {
          Http.Execute<RawAnswer> get =
              (http, callback) ->
                  http.exec(
                      path,
                      "GET",
                      HttpUtils.mergeHeaders(HttpUtils.defaultAcceptHeaders(false), headers),
                      query.toArray(Param[]::new),
                      null,
                      RawAnswer::new,
                      true,
                      callback);
          RawAnswer answer = client.http.request(get).sync();
          ErrorInfo error = answer.error();
          if (error != null) {
            throw AblyErrors.of(
                new ErrorInfo(error.message, answer.response().statusCode, error.code));
          }
          return answer.response();
        });
  }

  private record RawAnswer(HttpCore.Response response, @Nullable ErrorInfo error) {}

  private interface Request<T> {
    T send(Param[] headers) throws AblyException;
  }

  private <T> T authorized(Request<T> request) {
    String refused = null;
    while (true) {
      String authorization = authorization(refused);
      try {
        return send(request, authorization);
      } catch (TransportException failure) {
        if (refused != null || !AblyErrors.isTokenError(failure.code())) {
          throw failure;
        }
        refused = authorization;
      }
    }
  }

  private static <T> T send(Request<T> request, String authorization) {
    // ably-java drops its own header while it renews, so a concurrent request would go without.
    Param[] headers = {
      new Param("X-Ably-Version", PROTOCOL), new Param("Authorization", authorization)
    };
    try {
      return request.send(headers);
    } catch (AblyException failure) {
      throw AblyErrors.of(failure);
    }
  }

  /**
   * Requests that were refused the same token share one renewal. Only request threads take this
   * lock. Forgetting the token, unlike {@code renewAuth}, leaves the connection alone and starts no
   * thread.
   */
  private synchronized String authorization(@Nullable String refused) {
    Auth auth = client.auth;
    if (refused != null && refused.equals(auth.getAuthorizationHeader())) {
      auth.onAuthError(EXPIRED);
    }
    try {
      String header;
      do {
        auth.assertAuthorizationHeader(false);
        // Null only if the connection found the token expired in between.
        header = auth.getAuthorizationHeader();
      } while (header == null);
      return header;
    } catch (AblyException failure) {
      throw AblyErrors.of(failure);
    }
  }
}
