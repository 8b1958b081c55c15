package dev.aitransport.session;

import static dev.aitransport.session.World.CHANNEL;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.lang.reflect.InvocationHandler;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A reader's history and its live deliveries overlap, and the test makes those by hand. */
class MergedAppendTest {
  private final World world = new World();
  private final Channel agent = world.hub.client("agent").open(CHANNEL);
  private Channel.Listener live;
  private View<UIChunk, UIMessage> view;

  @BeforeEach
  void beginAnAnswerAndJoin() {
    world
        .agentSession("agent")
        .handle(world.ask("Hi"), turn -> world.play(Replies.unfinished("ha ")).thenHang());
    world.pass(1000);

    Channel real = world.hub.client("bob").open(CHANNEL);
    InvocationHandler handler =
        (self, method, values) -> {
          if (!method.getName().equals("attach")) {
            return method.invoke(real, values);
          }
          live = (Channel.Listener) values[0];
          return real.attach(message -> {});
        };
    Channel channel = Intercepted.channel(handler);
    view = ClientSession.open(channel, VercelCodec.create(), world.options().build()).view();
    world.await(view.loadAll());
  }

  private WireMessage append(String text) {
    world.await(
        agent.append(
            world.firstStream().serial(),
            new OutgoingMessage(null, TextNode.valueOf(text), Extras.NONE)));
    return world.firstStream();
  }

  private void deliver(Action action, WireMessage version, String text) {
    live.onMessage(
        new WireMessage(
            action,
            version.serial(),
            version.version(),
            version.timestamp(),
            version.clientId(),
            version.name(),
            TextNode.valueOf(text),
            version.extras()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void historyThatWasReadBetweenTwoMergedAppendsIsNotDoubled(boolean liveComesFirst) {
    WireMessage first = append("ha ");
    append("ha ");
    live.onDiscontinuity();
    if (liveComesFirst) {
      deliver(Action.UPDATE, first, "ha ha ");
    }
    world.pass(100);
    if (!liveComesFirst) {
      deliver(Action.UPDATE, first, "ha ha ");
    }
    deliver(Action.APPEND, append("ho "), "ha ho ");
    deliver(Action.APPEND, append("ha "), "ha ");

    assertThat(texts(view)).containsExactly("Hi", "ha ha ha ho ha ");
  }

  @Test
  void anAppendThatOnlyRepeatsTheWordsOfAGapIsKept() {
    deliver(Action.UPDATE, append("ha "), "ha ha ");
    append("ha ");
    live.onDiscontinuity();
    world.pass(100);
    deliver(Action.APPEND, append("ha ho "), "ha ho ");

    assertThat(texts(view)).containsExactly("Hi", "ha ha ha ha ho ");
  }
}
