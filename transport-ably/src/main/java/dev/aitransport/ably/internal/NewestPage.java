package dev.aitransport.ably.internal;

import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Futures;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the history that must meet a subscriber's deliveries without a gap. Only a request that
 * names the attach point is sure to; any other may be served by a region that lags. So such a
 * request is made a little later, and checked once more after that. For the loop only.
 */
final class NewestPage {
  private static final Duration LONGEST_SETTLING = Duration.ofSeconds(2);
  private static final int CHECK_AFTER_SETTLINGS = 5;
  private static final int MAX_CHECKS = 4;

  private final SharedChannel channel;
  private final @Nullable ListenerQueue reader;
  private final int size;
  private final TransportThreads loop;
  private final Duration settling;
  private final CompletableFuture<FetchedPage> result;

  private NewestPage(
      SharedChannel channel,
      @Nullable ListenerQueue reader,
      int size,
      CompletableFuture<FetchedPage> result) {
    this.channel = channel;
    this.reader = reader;
    this.size = size;
    this.result = result;
    this.loop = channel.connection().loop();
    Duration share = channel.connection().settings().timeout().dividedBy(4);
    this.settling = share.compareTo(LONGEST_SETTLING) < 0 ? share : LONGEST_SETTLING;
  }

  static void fetch(
      SharedChannel channel,
      @Nullable ListenerQueue reader,
      int size,
      CompletableFuture<FetchedPage> result) {
    new NewestPage(channel, reader, size, result).start();
  }

  private void start() {
    ListenerQueue subscriber = reader;
    if (subscriber == null || !subscriber.hasBegun()) {
      request(null, result);
    } else if (subscriber.attachPoint() == null) {
      onceSettled(subscriber);
    } else {
      fromAttachPoint(subscriber);
    }
  }

  private void fromAttachPoint(ListenerQueue subscriber) {
    CompletableFuture<FetchedPage> bounded = new CompletableFuture<>();
    request(subscriber.attachPoint(), bounded);
    bounded.whenComplete(
        (page, failure) -> {
          int code = failure == null ? 0 : AblyErrors.of(failure).code();
          if (code == FetchedPage.ATTACH_POINT_EXPIRED) {
            // What is older than that point has long reached every region.
            request(null, result);
          } else if (FetchedPage.refusesBound(code)) {
            onceSettled(subscriber);
          } else {
            Futures.settle(result, page, failure);
          }
        });
  }

  private void onceSettled(ListenerQueue subscriber) {
    Duration untilCheck = settling.multipliedBy(CHECK_AFTER_SETTLINGS).minus(subscriber.age());
    if (untilCheck.isNegative()) {
      request(null, result);
      return;
    }
    loop.schedule(() -> request(null, result), settling.minus(subscriber.age()));
    CompletableFuture<Void> due = Futures.delay(untilCheck, loop);
    result.thenAcceptBoth(due, (page, unused) -> check(subscriber, page, 1));
  }

  private void check(ListenerQueue subscriber, FetchedPage given, int tries) {
    if (subscriber.isStopped()) {
      return;
    }
    CompletableFuture<Set<String>> added = channel.connection().newRequest();
    channel.connection().overRest(rest -> addedSince(given, fetch(rest, null)), added);
    added.whenComplete(
        (versions, failure) -> {
          if (failure == null && !subscriber.wasGivenAll(versions)) {
            subscriber.reportGap();
          } else if (failure != null && tries < MAX_CHECKS) {
            loop.schedule(() -> check(subscriber, given, tries + 1), settling);
          }
        });
  }

  /** Returns the serials of the messages that are new or changed. */
  private static Set<String> addedSince(FetchedPage earlier, FetchedPage now) {
    Set<String> versions = new HashSet<>();
    earlier.messages().forEach(message -> versions.add(message.version().serial()));
    Set<String> added = new HashSet<>();
    for (WireMessage message : now.messages()) {
      if (!versions.contains(message.version().serial())) {
        added.add(message.serial());
      }
    }
    return added;
  }

  private void request(@Nullable String point, CompletableFuture<FetchedPage> page) {
    channel.connection().overRest(rest -> fetch(rest, point), page);
  }

  private FetchedPage fetch(RestCalls rest, @Nullable String point) {
    return FetchedPage.fetch(rest, channel.name(), FetchedPage.newest(size, point));
  }
}
