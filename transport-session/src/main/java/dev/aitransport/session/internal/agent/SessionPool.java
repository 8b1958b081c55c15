package dev.aitransport.session.internal.agent;

import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Responder;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.internal.Conversation;
import dev.aitransport.session.internal.HookGuard;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import dev.aitransport.spi.internal.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Shares one session among a channel's invocations, and closes it when they stop coming. */
public final class SessionPool<O, M> implements Agent {
  private static final int MAX_IDLE_SESSIONS = 100;
  private static final int OVERLOADED = 42900;
  private static final int MAX_REFUSALS_AT_ONCE = 100;

  private final class Lease {
    final String name;
    final DefaultAgentSession<O, ?, M> session;
    int users;
    @Nullable Registration expiry;

    Lease(String name) {
      this.name = name;
      this.session = new DefaultAgentSession<>(channels.open(name), codec, options);
    }
  }

  private final Channels channels;
  private final Codec<?, O, ?, M> codec;
  private final SessionOptions options;
  private final SessionSettings settings;
  private final Responder<O, M> responder;
  private final CompletableFuture<Void> drained = new CompletableFuture<>();
  // This object's lock guards the rest.
  private final Map<String, Lease> byName = new HashMap<>();
  private final Set<Lease> open = new LinkedHashSet<>();
  private final Set<Lease> idle = new LinkedHashSet<>();
  private final List<CompletableFuture<Void>> notices = new ArrayList<>();
  private int active;
  private boolean closing;

  public SessionPool(
      Channels channels,
      Codec<?, O, ?, M> codec,
      SessionOptions options,
      Responder<O, M> responder) {
    this.channels = channels;
    this.codec = codec;
    this.options = options;
    this.settings = SessionSettings.of(options);
    this.responder = responder;
  }

  @Override
  public CompletableFuture<RunInfo> handle(Invocation invocation) {
    Lease lease;
    try {
      lease = acquire(invocation.sessionName());
    } catch (RuntimeException refused) {
      HookGuard callbacks = new HookGuard(settings, invocation.sessionName());
      callbacks.warn("An invocation failed", refused);
      if (refused instanceof TransportException ours && ours.code() == OVERLOADED) {
        tellReaders(invocation, refused, callbacks);
      }
      return CompletableFuture.failedFuture(refused);
    }
    Conversation<?, M> conversation = lease.session.conversation();
    UnaryOperator<Runnable> context = OfferedContext.current();
    return settings.handOver(
        lease
            .session
            .answer(invocation, responder, context)
            .whenComplete(
                (info, thrown) -> {
                  if (thrown != null) {
                    RunCallers.logIn(
                        context,
                        () -> conversation.callbacks().warn("An invocation failed", thrown));
                    if (conversation.failedToAttach()) {
                      tellReaders(invocation, Failures.unwrap(thrown), conversation.callbacks());
                    }
                  }
                  release(lease);
                }));
  }

  /** For an invocation that got no session. Writing needs no attach, so it may still work. */
  private void tellReaders(Invocation invocation, Throwable cause, HookGuard callbacks) {
    CompletableFuture<Void> over = new CompletableFuture<>();
    synchronized (this) {
      if (notices.size() >= MAX_REFUSALS_AT_ONCE) {
        return;
      }
      notices.add(over);
    }
    FailureWording.of(cause, settings, callbacks)
        .thenCompose(
            told -> {
              Channel channel = channels.open(invocation.sessionName());
              List<OutgoingMessage> refusal = Refusals.ofFailure(invocation.inputEventId(), told);
              return Refusals.publish(channel, refusal, settings, callbacks)
                  .whenComplete((unused, thrown) -> channel.close());
            })
        .whenComplete(
            (unused, thrown) -> {
              over.complete(null);
              synchronized (this) {
                notices.removeIf(CompletableFuture::isDone);
              }
            });
  }

  private synchronized Lease acquire(String name) {
    if (closing) {
      throw new TransportException(
          TransportException.CLOSED, "The agent is shutting down; try another instance");
    }
    if (active >= settings.maxInvocations()) {
      throw new TransportException(
          OVERLOADED,
          "The agent is answering "
              + active
              + " invocations already; try again later, or raise maxInvocations");
    }
    Lease lease = byName.get(name);
    if (lease == null || !lease.session.isUsable()) {
      lease = new Lease(name);
      byName.put(name, lease);
      open.add(lease);
    }
    wake(lease);
    lease.users++;
    active++;
    return lease;
  }

  private void wake(Lease lease) {
    idle.remove(lease);
    lease.session.conversation().memory().whileIdle(null);
    if (lease.expiry != null) {
      lease.expiry.close();
      lease.expiry = null;
    }
  }

  private void release(Lease lease) {
    // Memory may be free again by the next turn, which should then get the whole conversation.
    boolean cutShort = lease.session.conversation().hasForgotten();
    Lease surplus = null;
    boolean done;
    synchronized (this) {
      done = --active == 0 && closing;
      if (--lease.users == 0 && open.contains(lease)) {
        idle.add(lease);
        lease.expiry =
            settings.scheduler().schedule(() -> retireIfIdle(lease), settings.idleTimeout());
        lease.session.conversation().memory().whileIdle(() -> retireIfIdle(lease));
        if (cutShort || idle.size() > MAX_IDLE_SESSIONS) {
          surplus = cutShort ? lease : idle.iterator().next();
          forget(surplus);
        }
      }
    }
    if (surplus != null) {
      surplus.session.beginShutdown();
    }
    if (done) {
      drained.complete(null);
    }
  }

  private void retireIfIdle(Lease lease) {
    synchronized (this) {
      if (!idle.contains(lease)) {
        return;
      }
      forget(lease);
    }
    lease.session.beginShutdown();
  }

  private void forget(Lease lease) {
    wake(lease);
    open.remove(lease);
    byName.remove(lease.name, lease);
  }

  @Override
  public synchronized int activeInvocations() {
    return active;
  }

  @Override
  public CompletableFuture<Void> shutdown(Duration grace) {
    return settings.handOverUnlessDone(beginShutdown(grace));
  }

  private CompletableFuture<Void> beginShutdown(Duration grace) {
    boolean done;
    synchronized (this) {
      closing = true;
      done = active == 0 || grace.isZero();
    }
    CompletableFuture<Void> waited =
        done
            ? Futures.done()
            : Futures.within(drained, grace, settings.scheduler(), Conversation::closed);
    return waited
        .exceptionally(timeUp -> null)
        .thenCompose(unused -> CompletableFuture.allOf(noticesWritten(), shutDownSessions()));
  }

  /** The application closes its channels next, which would lose the notices on their way. */
  private CompletableFuture<Void> noticesWritten() {
    CompletableFuture<Void> all;
    synchronized (this) {
      all = CompletableFuture.allOf(notices.toArray(CompletableFuture<?>[]::new));
    }
    return settings
        .bounded(all, TransportException.TIMEOUT, "Telling readers")
        .exceptionally(loggedByEachNotice -> null);
  }

  private CompletableFuture<Void> shutDownSessions() {
    List<Lease> all;
    synchronized (this) {
      all = List.copyOf(open);
      all.forEach(this::wake);
    }
    return CompletableFuture.allOf(
        all.stream()
            .map(
                lease ->
                    lease
                        .session
                        .beginShutdown()
                        .thenRun(
                            () -> {
                              synchronized (this) {
                                forget(lease);
                              }
                            }))
            .toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public void close() {
    DefaultAgentSession.awaitBriefly(beginShutdown(Duration.ZERO));
  }
}
