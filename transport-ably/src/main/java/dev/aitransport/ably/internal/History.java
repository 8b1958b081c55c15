package dev.aitransport.ably.internal;

import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import io.ably.lib.http.HttpCore;
import io.ably.lib.http.HttpUtils;
import io.ably.lib.types.Param;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A page of history as Ably gave it. {@code older} is the query for the next, or empty. */
record History(List<WireMessage> messages, List<Param> older) {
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

  /** Blocks. */
  static History fetch(Rest rest, String channel, List<Param> query) {
    String path = Rest.channelPath(channel) + "/history";
    try {
      return read(rest.getRaw(path, query));
    } catch (TransportException failure) {
      if (failure.code() != ATTACHED_IN_ANOTHER_REGION) {
        throw failure;
      }
      // Without the bound, history only overlaps more with what was delivered.
      List<Param> unbounded =
          query.stream()
              .filter(param -> !param.key.replace("_", "").equalsIgnoreCase(BOUND))
              .toList();
      return read(rest.getRaw(path, unbounded));
    }
  }

  private static History read(HttpCore.Response response) {
    // The response's own next() would go on sending a token that has expired since.
    List<Param> older = List.of();
    for (Param header : HttpUtils.toParamArray(response.headers)) {
      Matcher link = NEXT.matcher(header.value);
      if (header.key.equalsIgnoreCase("link") && link.find()) {
        older = List.copyOf(HttpUtils.decodeParams(link.group(1)).values());
      }
    }
    boolean empty = response.body == null || response.body.length == 0;
    return new History(empty ? List.of() : new UnparsedMessages(response.body), older);
  }
}
