package dev.aitransport.cli.internal.chat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.TransportException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The chat's loop. Other threads only wake it, so its state needs no lock. */
final class Chat<M> {
  static final String HELP =
      """
      /stop           stop the answer, whoever asked for it (or Ctrl-C)
      /edit TEXT      replace the last question
      /regenerate     ask for another answer
      /branch         show the next version of the last edit or answer
      /approve        let the waiting tool call run
      /deny [REASON]  refuse it
      /quit           leave (or Ctrl-D); answers go on without you
      //TEXT          send a line that starts with a slash\
      """;

  private static final String STOP = "/stop";

  private final ClientSession<?, M> session;
  private final Codec<?, ?, ?, M> codec;
  private final Screen screen;
  private final String clientId;
  private final ChatActions<M> actions;
  private final Transcript transcript;
  private final Semaphore wake = new Semaphore(0);
  private final Queue<TransportException> channelErrors = new ConcurrentLinkedQueue<>();

  /** The run that this chat last asked for, until it has ended or suspended. */
  private @Nullable CompletableFuture<RunInfo> awaited;

  private boolean over;
  private int status;

  Chat(
      ClientSession<?, M> session,
      Codec<?, ?, ?, M> codec,
      Screen screen,
      String clientId,
      JsonNode location) {
    this.session = session;
    this.codec = codec;
    this.screen = screen;
    this.clientId = clientId;
    this.actions = new ChatActions<>(session, codec, clientId, location);
    this.transcript = new Transcript(screen);
  }

  /** Returns the exit status, which for a script is that of its worst line. */
  int run(CompletableFuture<Void> stop) throws InterruptedException {
    stop.thenRun(wake::release);
    session.view().onChange(snapshot -> wake.release());
    session.onRun(run -> wake.release());
    session.onError(
        error -> {
          channelErrors.add(error);
          wake.release();
        });
    if (screen.isInteractive()) {
      screen.note("Type a message, or /help.");
    }
    try (TypedLines inbox = new TypedLines(screen, wake::release)) {
      while (!over && !stop.isDone() && !screen.isGone()) {
        wake.drainPermits();
        if (!step(inbox) && !stop.isDone()) {
          wake.acquire();
        }
      }
    }
    return screen.isInteractive() ? 0 : status;
  }

  /** Brings the screen up to date and does one thing. Returns false if there was nothing to do. */
  private boolean step(TypedLines inbox) {
    CompletableFuture<RunInfo> finished = awaited != null && awaited.isDone() ? awaited : null;
    List<ViewMessage<M>> shown = refresh();
    try {
      TransportException error = channelErrors.poll();
      if (error != null) {
        reportChannel(error);
      } else if (finished != null) {
        awaited = null;
        reportRun(finished.join(), shown);
      } else if (awaited != null) {
        return obey(inbox.nextIf(this::cannotWait));
      } else {
        actions.runClientTool().ifPresent(this::await);
        return awaited != null || obey(inbox.next());
      }
    } catch (CommandFailure | TransportException | CompletionException thrown) {
      CommandFailure failure = CommandFailure.of(thrown);
      screen.note(String.valueOf(failure.getMessage()));
      status = Math.max(status, failure.status());
    }
    return true;
  }

  private List<ViewMessage<M>> refresh() {
    Map<String, RunInfo> runs =
        session.runs().stream().collect(Collectors.toMap(RunInfo::id, Function.identity()));
    List<ViewMessage<M>> snapshot = session.view().snapshot();
    transcript.update(BlockFormatter.of(snapshot, runs, codec, clientId));
    return snapshot;
  }

  private void reportChannel(TransportException error) {
    if (error.code() != TransportException.CONTINUITY_LOST) {
      throw error;
    }
    screen.note("some messages were missed, and have been reloaded");
  }

  private void reportRun(RunInfo run, List<ViewMessage<M>> shown) {
    if (shown.stream().noneMatch(message -> Objects.equals(message.runId(), run.id()))) {
      BlockFormatter.endingOf(run).ifPresent(transcript::print);
    }
    if (run.status() == RunStatus.ERROR) {
      status = Math.max(status, CommandFailure.FAILED);
    }
  }

  /** A script's last answer is waited for; a person who quits means now. */
  private boolean cannotWait(String line) {
    return line.equals(STOP)
        || (screen.isInteractive()
            && List.of(Screen.INTERRUPT, Screen.END, "/help").contains(line));
  }

  private boolean obey(@Nullable String line) {
    if (line == null) {
      return false;
    }
    if (line.equals(Screen.INTERRUPT)) {
      return obey(isAnswering() ? STOP : Screen.END);
    }
    if (!line.startsWith("/") || line.startsWith("//")) {
      await(actions.say(line.replaceFirst("^/", "")));
      return true;
    }
    String[] words = line.split("\\s+", 2);
    String rest = words.length > 1 ? words[1] : "";
    switch (words[0]) {
      case STOP -> stop();
      case "/edit" -> await(actions.edit(rest));
      case "/regenerate" -> await(actions.regenerate());
      case "/branch" -> actions.nextBranch();
      case "/approve" -> await(actions.approve());
      case "/deny" -> await(actions.deny(rest));
      case "/help" -> HELP.lines().forEach(screen::note);
      case Screen.END -> over = true;
      default -> throw CommandFailure.badInput("unknown command " + words[0] + "; try /help");
    }
    return true;
  }

  private boolean isAnswering() {
    return awaited != null
        || session.runs().stream().anyMatch(run -> run.status() == RunStatus.ACTIVE);
  }

  private void stop() {
    if (isAnswering()) {
      session.cancelAll().join();
    } else {
      screen.note("nothing is being answered");
    }
  }

  private void await(Send<?> send) {
    CompletableFuture<RunInfo> result = send.result();
    result.whenComplete((run, thrown) -> wake.release());
    awaited = result;
  }
}
