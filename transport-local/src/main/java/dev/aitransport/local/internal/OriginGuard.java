package dev.aitransport.local.internal;

import dev.aitransport.spi.TransportException;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.regex.Pattern;

/** Keeps web pages from elsewhere out, also when their name has been rebound to this machine. */
final class OriginGuard {
  private static final String HOST =
      "(?:(?:[a-z0-9.-]+\\.)?localhost|127(?:\\.\\d{1,3}){3}|\\[::1])(?::\\d{1,5})?";
  private static final Pattern HOST_HEADER = Pattern.compile(HOST, Pattern.CASE_INSENSITIVE);
  private static final Pattern ORIGIN =
      Pattern.compile("https?://" + HOST, Pattern.CASE_INSENSITIVE);

  private OriginGuard() {}

  static boolean isOrigin(String origin) {
    return ORIGIN.matcher(origin).matches();
  }

  static void require(HttpHeaders headers) {
    List<String> hosts = headers.getAll("Host");
    if (hosts.size() != 1 || !HOST_HEADER.matcher(hosts.get(0)).matches()) {
      throw new TransportException(
          ServerErrors.FORBIDDEN, "Address the local server as 127.0.0.1 or localhost");
    }
    if (!headers.getAll("Origin").stream().allMatch(OriginGuard::isOrigin)) {
      throw new TransportException(
          ServerErrors.FORBIDDEN,
          "The local server takes browser requests only from pages on 127.0.0.1 or localhost");
    }
  }
}
