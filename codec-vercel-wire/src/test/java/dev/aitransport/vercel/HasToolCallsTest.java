package dev.aitransport.vercel;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.junit.jupiter.api.Test;

class HasToolCallsTest {
  @Test
  void onlyARunWithACallHasThem() {
    VercelCodec codec = VercelCodec.create();
    UIProjection run = codec.foldOutput(codec.init(), new UIChunk.TextStart("t"), "m");
    assertThat(codec.hasToolCalls(run)).isFalse();

    UIChunk call = new UIChunk.ToolInputAvailable("a", "f", JsonNodeFactory.instance.objectNode());
    assertThat(codec.hasToolCalls(codec.foldOutput(run, call, "m"))).isTrue();
  }
}
