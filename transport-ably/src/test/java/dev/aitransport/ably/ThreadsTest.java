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
import java.util.Set;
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
}
