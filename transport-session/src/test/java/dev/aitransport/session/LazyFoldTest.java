package dev.aitransport.session;

import static dev.aitransport.session.World.idAt;
import static dev.aitransport.session.World.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.spi.Codec;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.lang.reflect.Proxy;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LazyFoldTest {
  private final World world = new World();
  private final Set<String> folded = new HashSet<>();

  @Test
  void aLiveTurnIsFoldedOnlyWhenItIsRead() {
    View<UIChunk, UIMessage> live = watchedReader();
    world.finish(world.client("alice").view().sendText("question"));
    assertThat(folded).isEmpty();

    assertThat(texts(live)).containsExactly("question", "re: question");
    assertThat(folded).hasSize(2);
  }

  @Test
  void onlyTheBranchThatIsReadIsFolded() {
    View<UIChunk, UIMessage> asker = world.client("alice").view();
    world.finish(asker.sendText("old"));
    world.finish(asker.edit(idAt(asker, 0), UIMessage.user("new")));
    View<UIChunk, UIMessage> late = watchedReader();
    world.await(late.loadAll());
    assertThat(folded).isEmpty();

    assertThat(texts(late)).containsExactly("new", "re: new");
    assertThat(folded).containsExactlyInAnyOrder(idAt(asker, 0), idAt(asker, 1));

    late.select(idAt(late, 0), 0);
    assertThat(texts(late)).containsExactly("old", "re: old");
    assertThat(folded).hasSize(4);
  }

  /** Returns a view whose codec notes the id of each message that it folds. */
  private View<UIChunk, UIMessage> watchedReader() {
    VercelCodec real = VercelCodec.create();
    @SuppressWarnings("unchecked") // The proxy passes every call to a codec of these types.
    Codec<?, UIChunk, ?, UIMessage> codec =
        (Codec<?, UIChunk, ?, UIMessage>)
            Proxy.newProxyInstance(
                Codec.class.getClassLoader(),
                new Class<?>[] {Codec.class},
                (proxy, method, arguments) -> {
                  if (method.getName().startsWith("fold")) {
                    folded.add((String) arguments[2]);
                  }
                  return method.invoke(real, arguments);
                });
    ClientSession<UIChunk, UIMessage> reader =
        ClientSession.open(
            world.hub.client("reader").open(World.CHANNEL), codec, world.options().build());
    world.await(reader.attached());
    return reader.view();
  }
}
