package dev.aitransport.vercel;

import static dev.aitransport.vercel.TestWire.CODEC;
import static dev.aitransport.vercel.TestWire.fold;
import static dev.aitransport.vercel.TestWire.json;
import static dev.aitransport.vercel.TestWire.messagesOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SnapshotTest {
  private final UIProjection run = CODEC.init();

  @Test
  void snapshotsThatAreReadLateShowTheirOwnMoment() {
    fold(run, "m", new UIChunk.ReasoningStart("r"), new UIChunk.TextStart("t"));
    List<UIMessage> taken = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      fold(
          run,
          "m",
          i % 3 == 0 ? new UIChunk.ReasoningDelta("r", "r") : new UIChunk.TextDelta("t", "t"));
      taken.add(messagesOf(run).get(0));
    }
    fold(run, "m", new UIChunk.TextEnd("t"), new UIChunk.StartStep());
    for (int i = 0; i < 300; i++) {
      int thoughts = i / 3 + 1;
      assertThat(taken.get(i).parts())
          .containsExactly(
              new UIPart.Reasoning("r".repeat(thoughts)),
              new UIPart.Text("t".repeat(i + 1 - thoughts)));
    }
  }

  @Test
  void whatHasNotChangedIsTheSameObject() {
    fold(run, "first", new UIChunk.StartStep());
    fold(run, "second", new UIChunk.File("data:,", "text/plain"), new UIChunk.TextStart("t"));
    List<UIMessage> before = messagesOf(run);
    List<UIMessage> after = messagesOf(fold(run, "second", new UIChunk.TextDelta("t", "x")));
    assertThat(after.get(0)).isSameAs(before.get(0));
    assertThat(after.get(1).parts().get(0)).isSameAs(before.get(1).parts().get(0));
    assertThat(after.get(1).text()).isEqualTo("x");
  }

  @Test
  void argumentsAreAbsentUntilTheyParse() {
    fold(
        run,
        "m",
        new UIChunk.ToolInputStart("c", "f"),
        new UIChunk.ToolInputDelta("c", "{\"a\":{}"));
    assertThat(messagesOf(run).get(0).toolCalls().get(0).input()).isNull();
    fold(run, "m", new UIChunk.ToolInputDelta("c", "}"));
    assertThat(messagesOf(run).get(0).toolCalls().get(0).input()).isEqualTo(json("{'a':{}}"));
  }

  @Test
  void anOutputGoesToTheLatestCallWithItsId() {
    UIChunk call = new UIChunk.ToolInputAvailable("call_0", "f", json("{}"));
    fold(run, "first", call, new UIChunk.ToolOutputAvailable("call_0", json("1")));
    fold(run, "second", call);
    fold(run, "third", new UIChunk.ToolOutputAvailable("call_0", json("2")));
    assertThat(messagesOf(run))
        .flatMap(UIMessage::toolCalls)
        .map(UIPart.Tool::output)
        .containsExactly(json("1"), json("2"));
  }
}
