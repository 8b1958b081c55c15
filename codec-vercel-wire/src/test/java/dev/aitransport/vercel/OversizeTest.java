package dev.aitransport.vercel;

import static dev.aitransport.vercel.TestWire.CODEC;
import static dev.aitransport.vercel.TestWire.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class OversizeTest {
  private static final String LONG = "é🗼x".repeat(30_000);
  private static final JsonNode LARGE = JsonNodeFactory.instance.objectNode().put("text", LONG);
  private static final JsonNode LARGE_METADATA =
      JsonNodeFactory.instance.objectNode().set("p", LARGE);

  private final TestWire wire = new TestWire();

  @Test
  void discreteChunksArriveWholeBehindAMarkedStandIn() {
    for (UIChunk chunk :
        List.of(
            new UIChunk.Start("a", LARGE),
            new UIChunk.Finish(UIChunk.FinishReason.STOP, LARGE),
            new UIChunk.MessageMetadata(LARGE),
            new UIChunk.Failure(LONG),
            new UIChunk.File("data:," + LONG, "image/png"),
            new UIChunk.File("data:,x", "image/png", LARGE_METADATA),
            new UIChunk.SourceUrl("s", "https://example.com", LONG, null),
            new UIChunk.SourceDocument("s", "text/csv", LONG, null, null),
            new UIChunk.Data("doc", "d", LARGE),
            new UIChunk.ToolInputAvailable("c", "f", LARGE),
            new UIChunk.ToolInputError("c", "f", LARGE, "bad"),
            new UIChunk.ToolOutputAvailable("c", LARGE),
            new UIChunk.ToolOutputError("c", LONG))) {
      TestWire own = new TestWire().reply("m", List.of(chunk));
      assertThat(own.decodedOutputs()).endsWith(chunk);
      assertThat(own.placeholder().data() + " " + own.placeholder().extras()).contains("omitted");
    }
  }

  @Test
  void streamedArgumentsArriveAsOneCall() {
    wire.reply(
        "m",
        List.of(
            new UIChunk.ToolInputStart("c", "f"),
            new UIChunk.ToolInputDelta("c", LARGE.toString()),
            new UIChunk.ToolInputAvailable("c", "f", LARGE)));
    assertThat(wire.messages().get(0).toolCalls()).containsExactly(UIPart.Tool.of("c", "f", LARGE));
    assertThat(wire.placeholder().data().path("input")).isEqualTo(Placeholders.value());
  }

  @Test
  void longReasoningAndItsLargeSignatureAreOnePart() {
    wire.reply(
        "m",
        List.of(
            new UIChunk.ReasoningStart("r", LARGE_METADATA),
            new UIChunk.ReasoningDelta("r", LONG),
            new UIChunk.ReasoningEnd("r")));
    assertThat(wire.messages().get(0).parts())
        .containsExactly(new UIPart.StepStart(), new UIPart.Reasoning(LONG, LARGE_METADATA));
  }

  @Test
  void aUsersLargePartsArriveWhole() {
    UIMessage message =
        new UIMessage(
            "u",
            UIMessage.Role.USER,
            List.of(
                new UIPart.Text(LONG),
                new UIPart.File("data:," + LONG, "image/png"),
                new UIPart.Data("doc", null, LARGE)),
            LARGE);
    assertThat(wire.send("m", CODEC.createUserMessage(message)).messages())
        .containsExactly(message);
  }

  @Test
  void theStandInForAForkStillHoldsTheCallAndItsResult() {
    UIPart.Tool call = UIPart.Tool.of("c", "location", json("{}"));
    for (int texts : new int[] {1, 200}) {
      List<UIPart> parts =
          new ArrayList<>(
              Collections.nCopies(texts, new UIPart.Text(LONG.substring(0, 120_000 / texts))));
      parts.add(call);
      UIInput fork =
          new UIInput.ToolResult(
              "c",
              json("{'city':'Lima'}"),
              new UIInput.ForkSeed(
                  List.of(
                      new UIInput.ForkSeed.Copy(
                          "copy", new UIMessage("a", UIMessage.Role.ASSISTANT, parts)))));
      TestWire own = new TestWire().send("copy", fork);
      assertThat(own.decodedInputs()).containsExactly(fork);

      JsonNode standIn = own.placeholder().data();
      UIMessage copy = ForkSeeds.read(standIn).messages().get(0).message();
      assertThat(standIn.get("output")).isEqualTo(json("{'city':'Lima'}"));
      assertThat(copy.toolCalls()).containsExactly(call);
      assertThat(copy.text()).endsWith(Placeholders.NOTICE);
    }
  }
}
