package dev.aitransport.ably.internal;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.stream.JsonReader;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A page of history that is parsed as it is iterated. Parsed JSON can take fifty times its size, so
 * a session must be able to weigh each message before it takes the next.
 */
final class UnparsedMessages extends AbstractList<WireMessage> {
  private final byte[] json;
  private volatile @Nullable List<WireMessage> parsed;

  UnparsedMessages(byte[] json) {
    this.json = json;
  }

  @Override
  public Iterator<WireMessage> iterator() {
    List<WireMessage> all = parsed;
    return all != null ? all.iterator() : new Parser();
  }

  @Override
  public WireMessage get(int index) {
    return all().get(index);
  }

  @Override
  public int size() {
    return all().size();
  }

  private List<WireMessage> all() {
    List<WireMessage> all = parsed;
    if (all == null) {
      List<WireMessage> read = new ArrayList<>();
      new Parser().forEachRemaining(read::add);
      all = List.copyOf(read);
      parsed = all;
    }
    return all;
  }

  private final class Parser implements Iterator<WireMessage> {
    private final JsonReader reader =
        new JsonReader(
            new InputStreamReader(new ByteArrayInputStream(json), StandardCharsets.UTF_8));
    private boolean begun;
    private @Nullable WireMessage next;

    @Override
    public boolean hasNext() {
      try {
        if (!begun) {
          begun = true;
          reader.beginArray();
        }
        while (next == null && reader.hasNext()) {
          next = MessageConverter.ofStored(JsonParser.parseReader(reader));
        }
        return next != null;
      } catch (IOException | JsonParseException | IllegalStateException malformed) {
        throw new TransportException(
            TransportException.HISTORY_FAILED,
            "A page of history is not a JSON array; try again",
            malformed);
      }
    }

    @Override
    public WireMessage next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      WireMessage message = requireNonNull(next);
      next = null;
      return message;
    }
  }
}
