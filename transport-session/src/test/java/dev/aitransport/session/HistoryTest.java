package dev.aitransport.session;

import static dev.aitransport.session.Replies.answer;
import static dev.aitransport.session.Replies.words;
import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.assertFails;
import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private final World world = new World();
  private final ClientSession<UIChunk, UIMessage> alice = world.client("alice");
  private final View<UIChunk, UIMessage> view = alice.view();

  @Test
  void loadOlderShowsWholeMessagesAtAnyPageSize() {
    IntStream.range(0, 6).forEach(i -> world.finish(view.sendText("q" + i)));

    for (int pageSize = 1; pageSize < 14; pageSize++) {
      View<UIChunk, UIMessage> reader =
          world.client("bob", world.options().pageSize(pageSize)).view();
      world.await(reader.loadOlder(3));

      assertThat(reader.messages())
          .hasSizeBetween(3, 6)
          .endsWith(view.messages().subList(9, 12).toArray(UIMessage[]::new));
      assertThat(reader.hasOlder()).isTrue();

      world.await(reader.loadOlder(100));
      assertThat(reader.hasOlder()).isFalse();
      assertThat(reader.snapshot()).isEqualTo(view.snapshot());
    }
  }

  @Test
  void aGapIsFilledFromHistoryAndReported() {
    List<Integer> codes = new ArrayList<>();
    alice.onError(error -> codes.add(error.code()));
    world.responder = turn -> world.play(answer(words(40)));
    Send<UIChunk> send = view.sendText("question");
    Collector outputs = Collector.of(send.outputs());
    world.pass(300);

    world.hub.forceDiscontinuity(CHANNEL, Duration.ofSeconds(3));
    world.await(outputs.done);
    world.pass(100);

    assertThat(outputs.text()).isEqualTo(String.join("", words(40))).isEqualTo(texts(view).get(1));
    assertThat(codes).containsExactly(104006);
  }

  @Test
  void failingHistoryIsReportedAndCanBeTriedAgain() {
    world.finish(view.sendText("question"));
    View<UIChunk, UIMessage> reader = world.client("bob").view();
    world.hub.setFaults(Faults.seeded(1).with(Fault.FAIL_HISTORY));

    assertFails(104011, "try again", () -> world.await(reader.loadAll()));
    world.hub.setFaults(Faults.none());
    world.await(reader.loadAll());

    assertThat(reader.snapshot()).isEqualTo(view.snapshot());
  }

  @Test
  void aStoreStandsInForExpiredHistory() {
    ConversationStore store = new MapStore();
    world.startAgent(world.options().store(store));
    world.finish(view.sendText("one"));
    world.finish(view.regenerate(idAt(view, 1)));
    world.hub.dropMessages(CHANNEL);

    world.startAgent(world.options().store(store));
    world.finish(view.sendText("two"));
    View<UIChunk, UIMessage> reader = world.client("bob", world.options().store(store)).view();
    world.await(reader.loadAll());

    assertThat(world.prompts.get(2)).containsExactly("one", "re: one", "two");
    assertThat(reader.snapshot()).isEqualTo(view.snapshot());
    assertThat(texts(world.reload())).containsExactly("two", "re: two");
  }

  @Test
  void aConversationOverTheLimitForgetsItsOldestMessages() {
    world.startAgent(world.options().maxConversationBytes(50_000));
    View<UIChunk, UIMessage> small =
        world.client("bob", world.options().maxConversationBytes(50_000)).view();

    IntStream.range(0, 20).forEach(i -> world.finish(view.sendText("q" + i)));

    assertThat(texts(small)).hasSizeLessThan(12).endsWith("q18", "re: q18", "q19", "re: q19");
    assertThat(world.prompts.get(19)).hasSizeLessThan(12).endsWith("q18", "re: q18", "q19");
  }
}
