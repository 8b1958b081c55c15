package dev.aitransport.ably.internal;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.TransportException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The root of one {@code AblyChannels}: its threads, its connections and its open requests. */
public final class ClientRuntime {
  private static final System.Logger LOG = System.getLogger(ClientRuntime.class.getName());
  private static final int HTTP_THREADS = 64;
  private static final int CLOSE_SECONDS = 5;

  private final ClientSource clients;
  private final AblySettings settings;
  private final TransportThreads loop = new TransportThreads();
  private final Executor http = loop.blocking(HTTP_THREADS);
  private final ConnectionPool pool;
  private final Set<Runnable> aborts = new HashSet<>();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  public ClientRuntime(ClientSource clients, AblySettings settings) {
    this.clients = clients;
    this.settings = settings;
    this.pool = new ConnectionPool(this, settings);
  }

  public Channel open(String name) {
    if (closed.get()) {
      throw closed();
    }
    return new ChannelHandle(this, name);
  }

  public void close() {
    if (closed.compareAndSet(false, true)) {
      loop.execute(
          () -> {
            List.copyOf(aborts).forEach(Runnable::run);
            pool.close(closed()).whenComplete((unused, failure) -> ended.complete(null));
          });
    }
    try {
      ended.get(CLOSE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException unanswered) {
      LOG.log(System.Logger.Level.DEBUG, "Ably did not confirm the close in time");
    }
  }

  ClientSource clients() {
    return clients;
  }

  AblySettings settings() {
    return settings;
  }

  TransportThreads loop() {
    return loop;
  }

  Executor http() {
    return http;
  }

  /** For the loop only. */
  SharedChannel channel(String name) {
    return pool.channel(name);
  }

  /**
   * Returns a future, for the loop only, that fails when the time is up or this is closed.
   *
   * @param trouble says why there may have been no answer
   */
  <T> CompletableFuture<T> newRequest(Supplier<@Nullable TransportException> trouble) {
    if (closed.get()) {
      return CompletableFuture.failedFuture(closed());
    }
    CompletableFuture<T> request = new CompletableFuture<>();
    Runnable abort = () -> request.completeExceptionally(closed());
    aborts.add(abort);
    request.whenComplete((value, failure) -> aborts.remove(abort));
    loop.unlessDone(
        request, settings.timeout(), () -> request.completeExceptionally(timedOut(trouble.get())));
    return request;
  }

  private TransportException timedOut(@Nullable TransportException trouble) {
    return new TransportException(
        TransportException.TIMEOUT,
        "Ably did not answer within "
            + settings.timeout().toMillis()
            + " ms. "
            + (trouble == null
                ? "Check the network, and that the load fits the rate limits and maxConnections."
                : trouble.getMessage()));
  }

  private static TransportException closed() {
    return new TransportException(
        TransportException.CLOSED, "AblyChannels is closed. Close it after its sessions.");
  }
}
