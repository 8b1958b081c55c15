package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints wire traffic for a failure's report, one message a line. */
final class TracePrinter {
  private static final int MAX_DATA = 120;

  private TracePrinter() {}

  static String ofWrites(List<RecordedWrite> writes) {
    StringBuilder trace = new StringBuilder();
    for (RecordedWrite write : writes) {
      for (int i = 0; i < write.messages().size(); i++) {
        OutgoingMessage message = write.messages().get(i);
        String verb = i == 0 ? write.kind().name() : "+";
        trace.append(
            line(verb, write.serials().get(i), message.name(), message.data(), message.extras()));
        trace.append(write.fate() == RecordedWrite.Fate.APPLIED ? "" : "  <- " + write.fate());
      }
    }
    return trace.toString();
  }

  static String ofDeliveries(List<WireMessage> deliveries) {
    return deliveries.stream()
        .map(m -> line(m.action().name(), m.serial(), m.name(), m.data(), m.extras()))
        .collect(Collectors.joining());
  }

  /** Keeps half a surrogate pair visible, which a console would print as a question mark. */
  static String escape(String text) {
    return text.codePoints()
        .mapToObj(
            point ->
                Character.getType(point) == Character.SURROGATE
                    ? "\\u%04X".formatted(point)
                    : Character.toString(point))
        .collect(Collectors.joining());
  }

  private static String line(
      String verb, String serial, @Nullable String name, JsonNode data, Extras extras) {
    String json = data.toString();
    Headers transport = extras.transport();
    return "\n  %-7s %s %-9s %s %-9s %s %s"
        .formatted(
            verb.toLowerCase(Locale.ROOT),
            serial,
            name == null ? "-" : name,
            transport.getOrDefault(WireNames.MESSAGE_ID, "-"),
            transport.getOrDefault(WireNames.STATUS, "-"),
            extras.codec(),
            escape(json.length() > MAX_DATA ? json.substring(0, MAX_DATA) + "..." : json));
  }
}
