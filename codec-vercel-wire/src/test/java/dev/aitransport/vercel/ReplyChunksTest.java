package dev.aitransport.vercel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Terminal;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReplyChunksTest {
  private static final JsonNode VALUE = JsonNodeFactory.instance.objectNode().put("n", 1);

  private final VercelCodec codec = VercelCodec.create();

  @Test
  void aWholeReplyFoldsBackIntoItself() {
    UIMessage reply =
        new UIMessage(
            "m",
            UIMessage.Role.ASSISTANT,
            List.of(
                new UIPart.StepStart(),
                new UIPart.Reasoning("hm", VALUE),
                UIPart.Tool.of("a", "f", VALUE).withOutput(VALUE),
                UIPart.Tool.of("b", "f", VALUE).withError("no"),
                new UIPart.StepStart(),
                new UIPart.Text("done"),
                new UIPart.File("data:,x", "text/plain"),
                new UIPart.Data("note", "n", VALUE)),
            VALUE);

    UIProjection projection = codec.init();
    assertThat(codec.hasToolCalls(projection)).isFalse();
    List<UIChunk> chunks = codec.createReply(reply).orElseThrow();
    chunks.forEach(chunk -> codec.foldOutput(projection, chunk, "key"));

    assertThat(codec.getMessages(projection)).containsExactly(new CodecMessage<>("key", reply));
    assertThat(codec.terminalOf(chunks.get(chunks.size() - 1))).isEqualTo(Terminal.COMPLETE);
    assertThat(codec.hasToolCalls(projection)).isTrue();
  }

  @Test
  void aUsersMessageIsNoReply() {
    assertThatThrownBy(() -> codec.createReply(UIMessage.user("hi")))
        .hasMessageContaining("assistant message");
  }
}
