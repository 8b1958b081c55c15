package dev.aitransport.local.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.flush.FlushConsolidationHandler;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The server's one thread and its sockets. */
public final class ServerSockets {
  /** A client that leaves more than this unread is disconnected. */
  private static final int MOST_UNREAD_BYTES = 32 << 20;

  private static final int LONGEST_HEAD = 32 << 10;
  private static final int LARGEST_FLUSH = 64;
  private static final long STOP_SECONDS = 30;

  private final Set<SocketChannel> sockets = new HashSet<>();
  private final AtomicReference<@Nullable Thread> thread = new AtomicReference<>();
  private final EventLoop loop = newLoop(this::newThread);

  /** Returns the port. */
  @SuppressWarnings("AddressSelection") // A literal; the JDK's loopback address may be ::1.
  public int listen(int port, ServerState service) {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .childOption(
                ChannelOption.WRITE_BUFFER_WATER_MARK,
                new WriteBufferWaterMark(MOST_UNREAD_BYTES, MOST_UNREAD_BYTES))
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel socket) {
                    accept(socket, service);
                  }
                })
            .bind(new InetSocketAddress("127.0.0.1", port))
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "Cannot listen on 127.0.0.1:"
              + port
              + " ("
              + bound.cause().getMessage()
              + "); choose another port, or 0 for a free one",
          bound.cause());
    }
    return ((InetSocketAddress) bound.channel().localAddress()).getPort();
  }

  public Scheduler scheduler() {
    return new LoopScheduler(loop);
  }

  public void dropSockets() {
    runAndWait(() -> List.copyOf(sockets).forEach(SocketChannel::close));
  }

  public void runAndWait(Runnable task) {
    try {
      loop.submit(task).syncUninterruptibly();
    } catch (RejectedExecutionException stopped) {
      throw new TransportException(
          TransportException.CLOSED, "The local server is closed", stopped);
    }
  }

  public void close() {
    loop.shutdownGracefully(0, STOP_SECONDS, TimeUnit.SECONDS)
        .awaitUninterruptibly(STOP_SECONDS, TimeUnit.SECONDS);
    try {
      requireNonNull(thread.get()).join(TimeUnit.SECONDS.toMillis(STOP_SECONDS));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void accept(SocketChannel socket, ServerState service) {
    sockets.add(socket);
    socket.closeFuture().addListener(closed -> sockets.remove(socket));
    socket
        .pipeline()
        .addLast(
            new FlushConsolidationHandler(LARGEST_FLUSH, true),
            new HttpServerCodec(LONGEST_HEAD, LONGEST_HEAD, LONGEST_HEAD),
            HttpFront.aggregator(service.largestBody()),
            new HttpFront(service));
  }

  @SuppressWarnings("deprecation") // The only way on Netty 4.1, which Spring Boot 3 brings.
  private static EventLoop newLoop(ThreadFactory threads) {
    try {
      return Netty42.bareLoop(threads);
    } catch (NoClassDefFoundError olderNetty) {
      // Called through the interface, as the class declares another return type in each version.
      EventLoopGroup group = new NioEventLoopGroup(1, threads);
      return group.next();
    }
  }

  private Thread newThread(Runnable work) {
    Thread created = new Thread(work, "ai-transport-local");
    created.setDaemon(true);
    thread.set(created);
    return created;
  }

  /** Keeps the classes that Netty 4.1 lacks out of the enclosing class. */
  private static final class Netty42 {
    private Netty42() {}

    /** Unlike a group, a bare loop starts no further thread to report its termination. */
    static EventLoop bareLoop(ThreadFactory threads) {
      return new SingleThreadIoEventLoop(null, threads, NioIoHandler.newFactory());
    }
  }

  private record LoopScheduler(EventLoop loop) implements Scheduler {
    @Override
    public long nanoTime() {
      return System.nanoTime();
    }

    @Override
    public long currentTimeMillis() {
      return System.currentTimeMillis();
    }

    @Override
    public Registration schedule(Runnable task, Duration delay) {
      Future<?> timer =
          loop.schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
      return () -> timer.cancel(false);
    }

    @Override
    public void execute(Runnable task) {
      loop.execute(task);
    }
  }
}
