package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolCallContext;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.Registration;
import dev.aitransport.spi.Scheduler;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.ApplicationThreads;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.vercel.UIChunk;
import java.time.Duration;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One tool at work: its signal to stop, and its reports to readers. */
public final class RunningTool implements ToolCallContext {
  /** Each report is a message on the channel, which has a rate limit. */
  private static final Duration PACE = Duration.ofMillis(100);

  /** Jackson alone refuses the types of java.time. */
  private static final ObjectMapper VALUES =
      new ObjectMapper()
          .registerModule(
              new SimpleModule()
                  .addSerializer(TemporalAccessor.class, ToStringSerializer.instance)
                  .addSerializer(TemporalAmount.class, ToStringSerializer.instance));

  private static final ThreadLocal<RunningTool> CURRENT = new ThreadLocal<>();

  private final ToolCall call;
  private final TurnContext turn;
  private final LiveReply<?> reply;
  private final Scheduler scheduler;
  private final CompletableFuture<Void> cancelled = new CompletableFuture<>();
  private final AtomicBoolean over = new AtomicBoolean();
  private volatile boolean isCancelled;

  /** For each thing that was reported a moment ago, its next report. The reply's lock guards it. */
  private final Map<List<String>, Optional<UIChunk>> pacing = new LinkedHashMap<>();

  RunningTool(ToolCall call, TurnContext turn, LiveReply<?> reply, Scheduler scheduler) {
    this.call = call;
    this.turn = turn;
    this.reply = reply;
    this.scheduler = scheduler;
    RunningCalls.add(call.id());
  }

  public static ToolCallContext current() {
    RunningTool tool = CURRENT.get();
    if (tool == null || (tool.over.get() && !tool.isCancelled)) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "No agent is running a tool on this thread; call ToolCallContext.current() in the tool's own method");
    }
    return tool;
  }

  /** Makes this the thread's tool until the registration is closed. */
  Registration bind() {
    CURRENT.set(this);
    return CURRENT::remove;
  }

  /** Ends the reports, before the result is written. The last value of each data part counts. */
  void finish() {
    if (over.compareAndSet(false, true)) {
      RunningCalls.remove(call.id());
      reply.write(
          writer -> {
            pacing.values().stream()
                .flatMap(Optional::stream)
                .filter(UIChunk.Data.class::isInstance)
                .forEach(writer::item);
            pacing.clear();
          });
    }
  }

  /** Sets the flag before the thread is interrupted, and tells listeners, who may block, after. */
  void cancel(Runnable interrupt) {
    isCancelled = true;
    interrupt.run();
    finish();
    turn.carriedTo(ApplicationThreads.beside(scheduler)).execute(() -> cancelled.complete(null));
  }

  @Override
  public ToolCall call() {
    return call;
  }

  @Override
  public TurnContext turn() {
    return turn;
  }

  @Override
  public boolean isCancelled() {
    return isCancelled;
  }

  @Override
  public CompletableFuture<Void> cancelled() {
    return cancelled.copy();
  }

  @Override
  public void progress(Object output) {
    report(
        List.of(),
        new UIChunk.ToolOutputAvailable(
            call.id(), VALUES.valueToTree(output), true, null, null, null));
  }

  @Override
  public void data(String name, @Nullable String id, Object value) {
    Require.that(
        !name.isBlank() && !name.equals(NoteKeys.NAMESPACE),
        "A data part needs a name other than '" + NoteKeys.NAMESPACE + "'");
    report(
        id == null ? null : List.of(name, id),
        new UIChunk.Data(name, id, VALUES.valueToTree(value)));
  }

  /** A report with a subject replaces the one before, so it need not be sent if another follows. */
  private void report(@Nullable List<String> subject, UIChunk chunk) {
    reply.write(
        writer -> {
          if (over.get()) {
            return;
          }
          if (subject == null) {
            writer.item(chunk);
          } else if (pacing.containsKey(subject)) {
            pacing.put(subject, Optional.of(chunk));
          } else {
            send(subject, chunk, writer);
          }
        });
    reply.awaitRoom();
  }

  private void send(List<String> subject, UIChunk chunk, ReplyWriter writer) {
    writer.item(chunk);
    pacing.put(subject, Optional.empty());
    scheduler.schedule(
        () -> ApplicationThreads.beside(scheduler).execute(() -> sendNext(subject)), PACE);
  }

  private void sendNext(List<String> subject) {
    reply.write(
        writer -> {
          Optional<UIChunk> next = over.get() ? null : pacing.remove(subject);
          if (next != null && next.isPresent()) {
            send(subject, next.get(), writer);
          }
        });
  }
}
