package dev.aitransport.ably;

import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.ClientSession;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import io.ably.lib.debug.DebugOptions;
import io.ably.lib.realtime.Connection;
import io.ably.lib.realtime.ConnectionEvent;
import io.ably.lib.realtime.ConnectionState;
import io.ably.lib.transport.ConnectionManager;
import io.ably.lib.transport.WebSocketTransport;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated
class ThreadsTest {
  @Test
  void closingLeavesNoThreadOfOursAndNoneThatKeepsTheProcessAlive() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (Deployment site = new Deployment(Binding.REST_JSON, LocalAblyServer.builder())) {
      site.startAgent(turn -> text(words(10)));
      ClientSession<UIChunk, UIMessage> reader = site.join();
      reader.view().sendText("Hi");
      site.assertAnswered(reader, sentence(10));
      site.server.dropConnections();
      get(reader.view().sendText("And again").result());
    }
    eventually(
        () ->
            assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> !before.contains(thread))
                .filteredOn(
                    thread -> !thread.isDaemon() || thread.getName().startsWith("ai-transport"))
                .isEmpty());
  }

  @Test
  void aReconnectThatFollowsTheCloseIsClosedToo() throws Exception {
    List<ConnectionManager> attempts = new CopyOnWriteArrayList<>();
    DebugOptions options = Binding.REST_JSON.options();
    options.key = Deployment.KEY;
    options.transportFactory =
        (params, manager) -> {
          attempts.add(manager);
          return new WebSocketTransport.Factory().getTransport(params, manager);
        };
    try (LocalAblyServer server = LocalAblyServer.builder().start();
        AblyChannels channels = AblyChannels.builder(options).local(server.uri()).build();
        var reader = ClientSession.open(channels.open(Deployment.CHANNEL), VercelCodec.create())) {
      get(reader.view().loadAll());
      Field connection = ConnectionManager.class.getDeclaredField("connection");
      connection.setAccessible(true);
      ((Connection) connection.get(attempts.get(0)))
          .once(
              ConnectionEvent.closed,
              change -> attempts.get(0).requestState(ConnectionState.connecting));
    }
    eventually(
        () -> {
          assertThat(attempts).hasSizeGreaterThan(1);
          assertThat(attempts.get(0).getConnectionState().state).isEqualTo(ConnectionState.closed);
        });
  }
}
