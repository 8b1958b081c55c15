package dev.aitransport.ably.internal;

import dev.aitransport.spi.Extras;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.WireNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Finds out why Ably gave a published message no serial, by looking for the message itself. It may
 * be the repeat of one that has a serial, the namespace may lack the append rule, or the message
 * may have been conflated. For the loop only.
 */
final class MissingSerials {
  private static final int MAX_REMEMBERED = 256;
  private static final int PAGE_SIZE = 200;

  /** The echo may be on its way, and history may lag. */
  private static final int LOOKS = 3;

  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);

  private final String channel;
  private final TransportThreads loop;

  /** By id, the serials of the newest messages; "" for one that came without. */
  private final Map<String, String> known = new LinkedHashMap<>();

  private final Set<Runnable> lookups = new HashSet<>();

  MissingSerials(String channel, TransportThreads loop) {
    this.channel = channel;
    this.loop = loop;
  }

  /** Notes a new message, which may be the echo of a publish. */
  void sawCreate(String id, @Nullable String serial) {
    known.put(id, serial == null ? "" : serial);
    if (known.size() > MAX_REMEMBERED) {
      known.remove(known.keySet().iterator().next());
    }
    if (!lookups.isEmpty()) {
      List.copyOf(lookups).forEach(Runnable::run);
    }
  }

  /** Completes the result of a write with Ably's serials and those that can be found. */
  void complete(
      ChannelWrite write,
      List<String> given,
      Connection connection,
      CompletableFuture<List<String>> result) {
    if (!given.contains("") || !isConversation(write.messages().get(0).extras())) {
      result.complete(given);
      return;
    }
    Runnable inEchoes = () -> settleIfFound(write, given, known, result);
    inEchoes.run();
    if (result.isDone()) {
      return;
    }
    lookups.add(inEchoes);
    result.whenComplete((serials, failure) -> lookups.remove(inEchoes));
    lookInHistory(write, given, connection, result, 1);
  }

  private void lookInHistory(
      ChannelWrite write,
      List<String> given,
      Connection connection,
      CompletableFuture<List<String>> result,
      int looks) {
    CompletableFuture<Map<String, String>> stored = connection.newRequest();
    connection.overRest(rest -> FetchedPage.serialsById(rest, channel, PAGE_SIZE), stored);
    stored.whenComplete(
        (serials, failure) -> {
          settleIfFound(write, given, failure == null ? serials : Map.of(), result);
          if (looks < LOOKS) {
            loop.unlessDone(
                result,
                BETWEEN_LOOKS,
                () -> lookInHistory(write, given, connection, result, looks + 1));
          } else if (failure != null && AblyErrors.of(failure).isRetryable()) {
            // Nothing is known, and the publish can be repeated under its id.
            result.completeExceptionally(failure);
          } else {
            settleAsConflated(write, given, result);
          }
        });
  }

  /** Returns whether a message with these extras is useless without a serial. */
  static boolean isConversation(Extras extras) {
    return !extras.isEphemeral() && !(extras.transport().isEmpty() && extras.codec().isEmpty());
  }

  private static void settleIfFound(
      ChannelWrite write,
      List<String> given,
      Map<String, String> byId,
      CompletableFuture<List<String>> result) {
    List<String> serials = new ArrayList<>(given);
    for (int i = 0; i < serials.size(); i++) {
      String found = given.get(i).isEmpty() ? byId.get(write.messages().get(i).id()) : given.get(i);
      if (found == null) {
        return;
      }
      serials.set(i, found);
    }
    if (serials.contains("")) {
      result.completeExceptionally(AblyErrors.noSerial());
    } else {
      result.complete(serials);
    }
  }

  private static void settleAsConflated(
      ChannelWrite write, List<String> given, CompletableFuture<List<String>> result) {
    for (int i = 0; i < given.size(); i++) {
      if (given.get(i).isEmpty() && WireNames.isStream(write.messages().get(i).extras())) {
        result.completeExceptionally(
            new TransportException(
                TransportException.BAD_REQUEST,
                "Ably gave a stream's message no serial, so it cannot be appended to. In the channel"
                    + " rule, turn conflation off, and message updates and appends on."));
      }
    }
    result.complete(given);
  }
}
