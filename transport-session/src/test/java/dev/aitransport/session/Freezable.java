package dev.aitransport.session;

import static dev.aitransport.session.World.CHANNEL;

import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.lang.reflect.InvocationHandler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A process on the channel that can be frozen: its timers and deliveries wait until it thaws. */
final class Freezable implements Scheduler, Channels {
  private final World world;
  private final String clientId;
  private final List<Runnable> timers = new ArrayList<>();
  private final List<Runnable> deliveries = new ArrayList<>();
  private boolean frozen;
  private boolean deaf;

  /** How far the process's own clock is ahead. */
  Duration skew = Duration.ZERO;

  Freezable(World world, String clientId) {
    this.world = world;
    this.clientId = clientId;
  }

  SessionOptions.Builder options() {
    return SessionOptions.builder().scheduler(this);
  }

  /** For good, this is a process that was killed. */
  void freeze() {
    frozen = true;
    deaf = true;
  }

  /** It goes on running and writing, like a tab whose view is out of date. */
  void holdDeliveries() {
    deaf = true;
  }

  /** Its timers fire first, and what it missed arrives a moment later. */
  void thaw() {
    frozen = false;
    runAll(timers);
    world.pass(5);
    deaf = false;
    runAll(deliveries);
  }

  private static void runAll(List<Runnable> tasks) {
    List<Runnable> due = List.copyOf(tasks);
    tasks.clear();
    due.forEach(Runnable::run);
  }

  @Override
  public long nanoTime() {
    return world.time.nanoTime();
  }

  @Override
  public long currentTimeMillis() {
    return world.time.currentTimeMillis() + skew.toMillis();
  }

  @Override
  public Registration schedule(Runnable task, Duration delay) {
    return world.time.schedule(() -> runOrKeep(task, frozen, timers), delay);
  }

  @Override
  public void execute(Runnable task) {
    schedule(task, Duration.ZERO);
  }

  private static void runOrKeep(Runnable task, boolean keep, List<Runnable> kept) {
    if (keep) {
      kept.add(task);
    } else {
      task.run();
    }
  }

  @Override
  public Channel open(String name) {
    Channel real = world.hub.client(clientId).open(name);
    InvocationHandler handler =
        (self, method, values) -> {
          if (!method.getName().equals("attach")) {
            return method.invoke(real, values);
          }
          Channel.Listener listener = (Channel.Listener) values[0];
          return real.attach(
              message -> runOrKeep(() -> listener.onMessage(message), deaf, deliveries));
        };
    return Intercepted.channel(handler);
  }

  /**
   * Returns a client in this process, with all of history, whose sends invoke the world's agent.
   */
  ClientSession<UIChunk, UIMessage> client() {
    var session =
        ClientSession.open(
            open(CHANNEL), VercelCodec.create(), options().invoker(world.endpoint()).build());
    world.await(session.view().loadAll());
    return session;
  }
}
