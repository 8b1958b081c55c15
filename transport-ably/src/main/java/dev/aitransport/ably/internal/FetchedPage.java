package dev.aitransport.ably.internal;

import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Failures;
import io.ably.lib.http.HttpCore;
import io.ably.lib.http.HttpUtils;
import io.ably.lib.types.Param;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A page of history as Ably gave it. {@code older} is the query for the next, or empty. */
record FetchedPage(List<WireMessage> messages, List<Param> older) {
  static final int ATTACH_POINT_EXPIRED = 90008;

  private static final int MAX_PAGE = 1000;
  private static final int ATTACHED_IN_ANOTHER_REGION = 40024;
  private static final String BOUND = "fromSerial";
  private static final Pattern NEXT = Pattern.compile("<[^>?]*\\?([^>]*)>;\\s*rel=\"next\"");

  /** Returns the query for the newest page, back from an attach point or else from now. */
  static List<Param> newest(int pageSize, @Nullable String attachPoint) {
    List<Param> query = new ArrayList<>();
    query.add(new Param("direction", "backwards"));
    query.add(new Param("limit", String.valueOf(Math.min(pageSize, MAX_PAGE))));
    if (attachPoint != null) {
      query.add(new Param(BOUND, attachPoint));
    }
    return query;
  }

  /** Returns whether Ably will not read history back from the attach point that it was given. */
  static boolean refusesBound(int code) {
    return code == ATTACHED_IN_ANOTHER_REGION || code == ATTACH_POINT_EXPIRED;
  }

  /** Blocks. */
  static FetchedPage fetch(RestCalls rest, String channel, List<Param> query) {
    return read(rest.getRaw(path(channel), query));
  }

  /** As {@link #fetch}, for a later page: its place is fixed without the attach point too. */
  static FetchedPage fetchOlder(RestCalls rest, String channel, List<Param> query) {
    try {
      return fetch(rest, channel, query);
    } catch (TransportException failure) {
      if (!refusesBound(failure.code())) {
        throw failure;
      }
      List<Param> unbounded =
          query.stream()
              .filter(param -> !param.key.replace("_", "").equalsIgnoreCase(BOUND))
              .toList();
      return fetch(rest, channel, unbounded);
    }
  }

  /** Returns the serials of the newest messages by their ids, with "" for none. Blocks. */
  static Map<String, String> serialsById(RestCalls rest, String channel, int count) {
    byte[] page = rest.getRaw(path(channel), newest(count, null)).body;
    Map<String, String> serials = new HashMap<>();
    if (page == null || page.length == 0) {
      return serials;
    }
    // Streamed, because parsed JSON can take fifty times its size.
    try (JsonReader reader =
        new JsonReader(
            new InputStreamReader(new ByteArrayInputStream(page), StandardCharsets.UTF_8))) {
      reader.beginArray();
      while (reader.hasNext()) {
        Map<String, String> texts = topLevelTexts(reader);
        serials.put(texts.getOrDefault("id", ""), texts.getOrDefault("serial", ""));
      }
      return serials;
    } catch (IOException malformed) {
      throw Failures.of(malformed, TransportException.HISTORY_FAILED, "Reading history");
    }
  }

  private static String path(String channel) {
    return RestCalls.channelPath(channel) + "/history";
  }

  private static FetchedPage read(HttpCore.Response response) {
    // The response's own next() would go on sending a token that has expired since.
    List<Param> older = List.of();
    for (Param header : HttpUtils.toParamArray(response.headers)) {
      Matcher link = NEXT.matcher(header.value);
      if (header.key.equalsIgnoreCase("link") && link.find()) {
        older = List.copyOf(HttpUtils.decodeParams(link.group(1)).values());
      }
    }
    boolean empty = response.body == null || response.body.length == 0;
    return new FetchedPage(empty ? List.of() : new UnparsedMessages(response.body), older);
  }

  private static Map<String, String> topLevelTexts(JsonReader reader) throws IOException {
    Map<String, String> texts = new HashMap<>();
    reader.beginObject();
    while (reader.hasNext()) {
      String name = reader.nextName();
      if (reader.peek() == JsonToken.STRING) {
        texts.put(name, reader.nextString());
      } else {
        reader.skipValue();
      }
    }
    reader.endObject();
    return texts;
  }
}
