package dev.aitransport.vercel;

import static dev.aitransport.vercel.TestWire.JSON;
import static dev.aitransport.vercel.TestWire.chunks;
import static dev.aitransport.vercel.TestWire.json;
import static dev.aitransport.vercel.TestWire.tree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class JsonTest {
  @Test
  void everyChunkIsWrittenAsItWasRead() {
    Set<Class<?>> seen = new HashSet<>();
    for (String text : Samples.REPLY) {
      UIChunk chunk = chunks(text).get(0);
      seen.add(chunk.getClass());
      assertThat(tree(chunk)).isEqualTo(json(text));
    }
    assertThat(seen).containsExactlyInAnyOrder(UIChunk.class.getPermittedSubclasses());
  }

  @Test
  void everyPartIsWrittenAsItWasRead() throws Exception {
    for (String text : List.of(Samples.MESSAGE, Samples.USER_MESSAGE)) {
      assertThat(json(JSON.writeValueAsString(Samples.message(text)))).isEqualTo(json(text));
    }
  }

  @Test
  void transientDataKeepsItsFlag() {
    String text = "{'type':'data-tick','data':{},'transient':true}";
    assertThat(chunks(text)).containsExactly(new UIChunk.Data("tick", null, json("{}"), true));
    assertThat(tree(chunks(text).get(0))).isEqualTo(json(text));
  }

  @Test
  void inputsSurviveJson() {
    List<UIInput> inputs = new ArrayList<>(Samples.answers());
    inputs.add(new UIInput.Regenerate());
    inputs.add(new UIInput.UserMessage(Samples.message(Samples.USER_MESSAGE)));
    inputs.forEach(
        input -> assertThat(JSON.convertValue(tree(input), UIInput.class)).isEqualTo(input));
  }

  @Test
  void membersOfLaterVersionsAreIgnored() {
    UIMessage message =
        Samples.message(
            "{'id':'a','role':'user','x':1,'parts':[{'type':'text','text':'Hi','state':'done'}]}");
    assertThat(message.parts()).containsExactly(new UIPart.Text("Hi"));
  }

  @Test
  void invalidChunksNameTheCause() {
    assertThatThrownBy(() -> chunks("{'type':'text-delta','id':'t'}"))
        .hasMessageContaining("delta is required");
    assertThatThrownBy(() -> chunks("{'type':'telepathy'}")).hasMessageContaining("telepathy");
  }
}
