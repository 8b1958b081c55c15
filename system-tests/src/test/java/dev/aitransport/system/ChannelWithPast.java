package dev.aitransport.system;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A live channel whose history goes on into a recording. Publishing the recording again would
 * change its serials, versions and authors.
 *
 * @param past the recording, oldest first
 */
record ChannelWithPast(Channel live, List<WireMessage> past) implements Channel {
  @Override
  public CompletableFuture<Page> history(int pageSize) {
    return live.history(pageSize).thenCompose(page -> gather(page, new ArrayList<>(), pageSize));
  }

  private CompletableFuture<Page> gather(Page page, List<WireMessage> newestFirst, int pageSize) {
    newestFirst.addAll(page.messages());
    if (page.hasOlder()) {
      return page.older().thenCompose(older -> gather(older, newestFirst, pageSize));
    }
    List<WireMessage> recorded = new ArrayList<>(past);
    Collections.reverse(recorded);
    newestFirst.addAll(recorded);
    return completedFuture(new Remaining(newestFirst, pageSize));
  }

  private record Remaining(List<WireMessage> all, int pageSize) implements Page {
    @Override
    public List<WireMessage> messages() {
      return all.stream().limit(pageSize).toList();
    }

    @Override
    public boolean hasOlder() {
      return all.size() > pageSize;
    }

    @Override
    public CompletableFuture<Page> older() {
      return completedFuture(new Remaining(all.stream().skip(pageSize).toList(), pageSize));
    }
  }

  @Override
  public String name() {
    return live.name();
  }

  @Override
  public String clientId() {
    return live.clientId();
  }

  @Override
  public CompletableFuture<Void> attach(Listener listener) {
    return live.attach(listener);
  }

  @Override
  public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
    return live.publish(messages);
  }

  @Override
  public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
    return live.append(serial, change);
  }

  @Override
  public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
    return live.update(serial, change);
  }

  @Override
  public void close() {
    live.close();
  }
}
