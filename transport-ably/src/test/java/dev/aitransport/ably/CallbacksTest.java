package dev.aitransport.ably;

import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.Turn;
import dev.aitransport.session.View;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Flow;
import org.junit.jupiter.api.Test;

/** Where the application's code is called from. */
class CallbacksTest {
  private final Set<String> called = ConcurrentHashMap.newKeySet();
  private final Set<String> misplaced = ConcurrentHashMap.newKeySet();

  @Test
  void sessionsCallTheApplicationOffAblysThreadsAndOurLocks() throws Exception {
    try (Deployment site = new Deployment(Binding.REST_JSON, LocalAblyServer.builder())) {
      Agent agent =
          site.closing(
              Agent.create(
                  site.closing(site.connect("agent").build()),
                  VercelCodec.create(),
                  hooks().build(),
                  this::reply));
      ClientSession<UIChunk, UIMessage> client =
          site.closing(
              ClientSession.open(
                  site.closing(site.connect("alice").build()).open(Deployment.CHANNEL),
                  VercelCodec.create(),
                  hooks()
                      .invoker(
                          invocation ->
                              CompletableFuture.completedFuture(
                                  note("invoker", agent.handle(invocation))))
                      .build()));
      View<UIChunk, UIMessage> view = client.view();
      view.onChange(snapshot -> note("onChange", snapshot));
      client.onRun(run -> note("onRun", run));
      client.onError(error -> note("onError", error));

      Send<UIChunk> stopped = view.sendText("wait");
      eventually(() -> assertThat(Deployment.answer(client)).isNotEmpty());
      get(stopped.cancel());
      get(stopped.result());
      get(view.sendText("fail").result());
      get(view.sendText("book").result());
      get(view.approve(view.snapshot().get(view.snapshot().size() - 1).id(), "call").result());
      site.server.forceDiscontinuity(Deployment.CHANNEL);

      eventually(
          () ->
              assertThat(called)
                  .contains("responder", "invoker", "load", "save")
                  .contains("onCancel", "onAnswer", "onAbort", "errorMapper")
                  .contains("onChange", "onRun", "onError"));
      assertThat(misplaced).isEmpty();
    }
  }

  /** This also shows that the test above would notice such a call. */
  @Test
  void theTokenCallbackIsCalledByAblyJava() throws Exception {
    AblyTokens tokens = AblyTokens.fromKey(Deployment.KEY);
    try (LocalAblyServer server = LocalAblyServer.builder().key(Deployment.KEY).start();
        AblyChannels channels =
            Binding.REST_JSON
                .builder()
                .local(server.uri())
                .clientId("alice")
                .tokenCallback(() -> note("token", tokens.issue(Deployment.CHANNEL, "alice")))
                .build();
        ClientSession<UIChunk, UIMessage> client =
            ClientSession.open(channels.open(Deployment.CHANNEL), VercelCodec.create())) {
      get(client.attached());
      assertThat(misplaced).anyMatch(call -> call.startsWith("token on "));
    }
  }

  @Test
  void aHeldLockIsNoticed() {
    synchronized (called) {
      note("test", true);
    }
    assertThat(misplaced).singleElement().asString().contains("under the lock");
  }

  private Flow.Publisher<UIChunk> reply(Turn<UIChunk, UIMessage> turn) {
    List<UIMessage> prompt = note("responder", turn.messages());
    turn.onAbort(() -> note("onAbort", List.of()));
    return switch (prompt.get(prompt.size() - 1).text()) {
      case "wait" -> text(words(4), new CompletableFuture<>());
      case "fail" -> throw new IllegalStateException("The model is down");
      case "book" ->
          Replies.paced(
              List.of(
                  new UIChunk.ToolInputAvailable(
                      "call", "book", JsonNodeFactory.instance.objectNode()),
                  new UIChunk.ToolApprovalRequest("call", "approval"),
                  new UIChunk.Finish(UIChunk.FinishReason.TOOL_CALLS)),
              CompletableFuture.completedFuture(null));
      default -> text(words(4));
    };
  }

  private SessionOptions.Builder hooks() {
    return SessionOptions.builder()
        .inputTimeout(Waits.PATIENCE)
        .onCancel(request -> note("onCancel", true))
        .onAnswer(request -> note("onAnswer", true))
        .errorMapper(thrown -> note("errorMapper", "Sorry"))
        .store(
            new ConversationStore() {
              @Override
              public CompletableFuture<List<WireMessage>> load(String sessionName) {
                return note("load", CompletableFuture.completedFuture(List.of()));
              }

              @Override
              public CompletableFuture<Void> save(String sessionName, List<WireMessage> messages) {
                return note("save", CompletableFuture.completedFuture(null));
              }
            });
  }

  private <T> T note(String callback, T result) {
    Thread thread = Thread.currentThread();
    if (thread.getName().startsWith("ai-transport-ably")
        || Arrays.stream(thread.getStackTrace())
            .anyMatch(frame -> frame.getClassName().startsWith("io.ably."))) {
      misplaced.add(callback + " on " + thread.getName());
    }
    ThreadInfo info =
        ManagementFactory.getThreadMXBean()
            .getThreadInfo(new long[] {thread.getId()}, true, false)[0];
    // The JVM does not report the locks of a virtual thread.
    if (info != null) {
      Arrays.stream(info.getLockedMonitors())
          .map(monitor -> String.valueOf(monitor.getLockedStackFrame()))
          .filter(frame -> frame.contains("dev.aitransport."))
          .forEach(frame -> misplaced.add(callback + " under the lock of " + frame));
    }
    called.add(callback);
    return result;
  }
}
