package dev.aitransport.memory.internal;

import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Require;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The stored messages of one channel, and the ids that it has seen. Guarded by its lock. */
final class MessageLog {
  private static final int NO_SUCH_MESSAGE = 40400;
  private static final int LARGEST_PAGE = 1000;
  private static final long ID_WINDOW_MILLIS = 120_000;

  private final ChannelStore store;
  private final Consumer<Revision> changes;
  private final NavigableMap<String, StoredMessage> ordered = new TreeMap<>();
  private final Map<String, StoredMessage> bySerial = new HashMap<>();
  private final Map<String, WireMessage.Version> recentIds = new LinkedHashMap<>();

  MessageLog(ChannelStore store, Consumer<Revision> changes) {
    this.store = store;
    this.changes = changes;
  }

  List<String> publish(WriteRequest.Publish batch) {
    WriteLimits.checkBatch(batch, store.settings().maxMessageSize());
    List<String> serials = new ArrayList<>(batch.count());
    for (IncomingMessage draft : batch.drafts()) {
      String known = serialOf(draft.message().id());
      serials.add(known == null ? create(batch.author(), draft) : known);
    }
    return Collections.unmodifiableList(serials);
  }

  /** Returns the serial of the new version. */
  String change(WriteRequest.Change change, boolean deduplicate) {
    OutgoingMessage given = change.draft().message();
    WriteLimits.checkData(given.data());
    StoredMessage stored = bySerial.get(change.serial());
    if (stored == null) {
      throw new TransportException(
          NO_SUCH_MESSAGE, "The channel holds no message with that serial; it may have expired");
    }
    String key = given.id() == null ? null : change.serial() + given.id();
    String known = deduplicate ? serialOf(key) : null;
    if (known != null) {
      return known;
    }
    WireMessage.Version version = nextVersion(change.author());
    Revision revision = stored.change(change, version, store.settings().maxMessageSize());
    remember(key, version);
    StoreCounters counters = store.counters();
    (change.isAppend() ? counters.appends : counters.updates).increment();
    counters.bytes.add(given.size());
    changes.accept(revision);
    return version.serial();
  }

  HistoryQuery.Result page(HistoryQuery query) {
    Require.that(
        query.limit() > 0 && query.limit() <= LARGEST_PAGE,
        "A page of history holds from 1 to 1000 messages, not " + query.limit());
    NavigableMap<String, StoredMessage> range =
        query.newestFirst() ? ordered.descendingMap() : ordered;
    if (query.cursor() != null) {
      range = range.tailMap(query.cursor(), false);
    }
    List<ProtocolDelivery> entries = new ArrayList<>();
    String last = null;
    for (Map.Entry<String, StoredMessage> stored : range.entrySet()) {
      if (!stored.getValue().matches(query.filter())) {
        continue;
      }
      if (entries.size() == query.limit()) {
        return new HistoryQuery.Result(
            entries, new HistoryQuery(query.filter(), last, query.newestFirst(), query.limit()));
      }
      entries.add(stored.getValue().whole());
      last = stored.getKey();
    }
    return new HistoryQuery.Result(entries, null);
  }

  List<ProtocolDelivery> everything() {
    return ordered.values().stream().map(StoredMessage::whole).toList();
  }

  void clear() {
    ordered.clear();
    bySerial.clear();
    recentIds.clear();
  }

  private String create(Author author, IncomingMessage draft) {
    OutgoingMessage given = draft.message();
    WireMessage.Version version = nextVersion(author);
    String serial = version.serial();
    WireMessage message =
        new WireMessage(
            WireMessage.Action.CREATE,
            serial,
            version,
            version.timestamp(),
            author.clientId(),
            given.name(),
            given.data(),
            given.extras());
    ProtocolDelivery entry =
        new ProtocolDelivery(
            message, given.name(), given.id(), draft.encoding(), author.connectionId());
    if (!given.extras().isEphemeral()) {
      StoredMessage stored = new StoredMessage(entry);
      ordered.put(serial, stored);
      bySerial.put(serial, stored);
      if (ordered.size() > store.settings().retainedMessages()) {
        bySerial.remove(ordered.pollFirstEntry().getKey());
      }
    }
    remember(given.id(), version);
    store.counters().publishes.increment();
    store.counters().bytes.add(given.size());
    changes.accept(Revision.of(entry));
    return serial;
  }

  private WireMessage.Version nextVersion(Author author) {
    long now = now();
    return new WireMessage.Version(store.nextSerial(now), now, author.clientId());
  }

  private @Nullable String serialOf(@Nullable String id) {
    WireMessage.Version version = id == null ? null : recentIds.get(id);
    return version == null || hasExpired(version) ? null : version.serial();
  }

  private void remember(@Nullable String id, WireMessage.Version version) {
    if (id == null) {
      return;
    }
    recentIds.remove(id);
    recentIds.put(id, version);
    Iterator<WireMessage.Version> oldest = recentIds.values().iterator();
    while (oldest.hasNext()
        && (hasExpired(oldest.next()) || recentIds.size() > store.settings().retainedMessages())) {
      oldest.remove();
    }
  }

  private boolean hasExpired(WireMessage.Version version) {
    return now() - version.timestamp() > ID_WINDOW_MILLIS;
  }

  private long now() {
    return store.settings().scheduler().currentTimeMillis();
  }
}
