package dev.aitransport.cli.internal.recording;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.SafeText;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The file format: JSON messages one after another, bare or in arrays. */
final class Recording {
  private static final ObjectReader VALUES =
      Json.MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private Recording() {}

  /** Returns one line of a recording. Users keep these, so every later release must read them. */
  static String line(WireMessage message) {
    ObjectNode json = message.toJson();
    if (message.data().isBinary()) {
      json.put("encoding", "base64");
    }
    return SafeText.escape(json.toString());
  }

  /**
   * Returns the messages in serial order, with the versions of each in the order they were made.
   */
  static List<WireMessage> read(String source, byte[] bytes) {
    List<WireMessage> messages = new ArrayList<>();
    SavedMessages saved = new SavedMessages();
    // A line that is cut short fails to parse only on the next, so errors name where a value began.
    int valueLine = 0;
    try (JsonParser parser = VALUES.createParser(SavedText.decode(source, bytes))) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        boolean opensList =
            token == JsonToken.START_ARRAY && parser.getParsingContext().getParent().inRoot();
        if (!opensList && token != JsonToken.END_ARRAY) {
          valueLine = parser.currentTokenLocation().getLineNr();
          saved.read(VALUES.readTree(parser)).ifPresent(messages::add);
          valueLine = 0;
        }
      }
    } catch (JsonProcessingException malformed) {
      int line =
          valueLine > 0 || malformed.getLocation() == null
              ? valueLine
              : malformed.getLocation().getLineNr();
      throw unreadable(source, line, explain(malformed, line));
    } catch (TransportException refused) {
      throw unreadable(source, valueLine, String.valueOf(refused.getMessage()));
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    messages.sort(
        Comparator.comparing(WireMessage::serial)
            .thenComparing(message -> message.version().serial()));
    return messages;
  }

  static CommandFailure unreadable(String source, int line, String reason) {
    return CommandFailure.badInput(source + ", line " + line + ": " + reason);
  }

  private static String explain(JsonProcessingException malformed, int line) {
    if (malformed instanceof StreamConstraintsException) {
      return "The JSON is too large or too deeply nested";
    }
    String reason = malformed.getOriginalMessage();
    if (malformed instanceof JsonEOFException || reason.startsWith("Unexpected end-of-input")) {
      return "The JSON is cut short";
    }
    int failedAt = malformed.getLocation().getLineNr();
    return (failedAt == line
            ? "Not valid JSON. "
            : "The JSON that starts here breaks at line " + failedAt + ". ")
        + reason.replaceFirst(
            ": was expecting \\(JSON.*| \\(for \\w+ starting.*|: (expected a valid|enable|maybe a) .*",
            "");
  }
}
