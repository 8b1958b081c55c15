package dev.aitransport.vercel;

import static dev.aitransport.vercel.TestWire.CODEC;
import static dev.aitransport.vercel.TestWire.chunks;
import static dev.aitransport.vercel.TestWire.json;
import static dev.aitransport.vercel.TestWire.tree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.Terminal;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import java.util.List;
import org.junit.jupiter.api.Test;

class WireTest {
  private final TestWire wire = new TestWire();

  @Test
  void theCodecIsFoundByName() {
    assertThat(Codecs.load("vercel-wire", VercelCodec.class)).isSameAs(CODEC);
  }

  @Test
  void everyChunkArrivesAsItWasSent() {
    wire.reply("m", chunks(Samples.REPLY));
    assertThat(wire.decodedOutputs()).isEqualTo(chunks(Samples.REPLY));
    assertThat(tree(wire.messages().get(0))).isEqualTo(json(Samples.MESSAGE));
  }

  @Test
  void everyAnswerArrivesAsItWasSent() {
    Samples.answers().forEach(answer -> wire.send("m", answer));
    wire.send("r", CODEC.createRegenerate());
    assertThat(wire.decodedInputs()).isEqualTo(Samples.answers());
    assertThat(wire.history()).hasSize(Samples.answers().size() + 1);
  }

  @Test
  void aUserMessageKeepsItsMetadataFilenamesAndNumbers() {
    UIMessage message = Samples.message(Samples.USER_MESSAGE);
    assertThat(wire.send("m", CODEC.createUserMessage(message)).messages())
        .containsExactly(message);
    assertThat(wire.history())
        .extracting(part -> part.extras().codec().get("partType"))
        .containsExactly("text", "file", "data-zoom");
  }

  @Test
  void aUserMessageWithNothingToSendIsOneEmptyText() {
    wire.send(
        "m",
        CODEC.createUserMessage(
            new UIMessage(
                "u", UIMessage.Role.SYSTEM, List.of(UIPart.Tool.of("c", "book", json("{}"))))));
    assertThat(wire.messages())
        .containsExactly(new UIMessage("u", UIMessage.Role.USER, List.of(new UIPart.Text(""))));
  }

  @Test
  void aStartWithoutAnIdTakesTheCodecMessageId() {
    assertThat(wire.reply("m", List.of(new UIChunk.Start())).decodedOutputs())
        .containsExactly(new UIChunk.Start("m", null));
  }

  @Test
  void contentOutsideAStepIsGivenOne() {
    wire.reply(
        "m",
        List.of(
            new UIChunk.TextStart("t"),
            new UIChunk.TextEnd("t"),
            new UIChunk.FinishStep(),
            new UIChunk.ToolInputAvailable("c", "f", json("{}"))));
    assertThat(wire.messages().get(0).parts())
        .containsExactly(
            new UIPart.StepStart(),
            new UIPart.Text(""),
            new UIPart.StepStart(),
            UIPart.Tool.of("c", "f", json("{}")));
  }

  @Test
  void argumentsThatWereNeverStreamedAreWrittenIntoTheStream() {
    assertThat(argumentsAfter("", json("{'city':'Bern'}"))).isEqualTo(json("{'city':'Bern'}"));
    assertThat(wire.history())
        .singleElement()
        .extracting(WireMessage::text)
        .isEqualTo("{\"city\":\"Bern\"}");
  }

  @Test
  void argumentsThatDifferFromTheStreamWin() {
    assertThat(argumentsAfter("{city: Bern}", json("{'city':'Bern'}")))
        .isEqualTo(json("{'city':'Bern'}"));
    assertThat(wire.decodedOutputs())
        .filteredOn(UIChunk.ToolInputAvailable.class::isInstance)
        .hasSize(1);
  }

  @Test
  void invalidArgumentsStayText() {
    assertThat(argumentsAfter("{oops", TextNode.valueOf("{oops")))
        .isEqualTo(TextNode.valueOf("{oops"));
  }

  @Test
  void scalarArgumentsTravelAsAStream() {
    wire.reply("m", List.of(new UIChunk.ToolInputAvailable("c", "f", IntNode.valueOf(7))));
    assertThat(wire.messages().get(0).toolCalls())
        .containsExactly(UIPart.Tool.of("c", "f", IntNode.valueOf(7)));
  }

  @Test
  void aSignatureOnADeltaArrivesWithTheEnd() {
    JsonNode signature = json("{'anthropic':{'signature':'s'}}");
    wire.reply(
        "m",
        List.of(
            new UIChunk.ReasoningStart("r"),
            new UIChunk.ReasoningDelta("r", "", signature),
            new UIChunk.ReasoningEnd("r")));
    assertThat(wire.messages().get(0).parts()).endsWith(new UIPart.Reasoning("", signature));
  }

  @Test
  void textAndReasoningMayShareAnId() {
    wire.reply(
        "m",
        List.of(
            new UIChunk.ReasoningStart("0"),
            new UIChunk.TextStart("0"),
            new UIChunk.TextDelta("0", "a"),
            new UIChunk.ReasoningDelta("0", "b"),
            new UIChunk.ReasoningEnd("0"),
            new UIChunk.TextDelta("0", "c")));
    assertThat(wire.messages().get(0).parts())
        .endsWith(new UIPart.Reasoning("b"), new UIPart.Text("ac"));
  }

  @Test
  void nullMetadataIsNotSentAndReplacesNothing() {
    wire.reply(
        "m",
        chunks("{'type':'start','messageMetadata':1}", "{'type':'finish','messageMetadata':null}"));
    assertThat(wire.history().get(1).extras().codec().asMap()).containsOnlyKeys("kind");
    assertThat(wire.messages().get(0).metadata()).isEqualTo(json("1"));
  }

  @Test
  void transientDataStaysOutOfHistory() {
    assertThat(wire.reply("m", List.of(new UIChunk.Data("tick", null, json("{}"), true))).history())
        .isEmpty();
  }

  @Test
  void chunksOutOfOrderAreRefusedWithTheCure() {
    wire.write(
        "m",
        encoder -> {
          encoder.publishOutput(new UIChunk.TextStart("t"));
          encoder.cancel();
          assertThatThrownBy(() -> encoder.publishOutput(new UIChunk.TextDelta("t", "x")))
              .isInstanceOf(TransportException.class)
              .hasMessageContaining("send text-start first");
          assertThatThrownBy(() -> encoder.publishOutput(new UIChunk.ToolInputDelta("c", "x")))
              .hasMessageContaining("send tool-input-start first");
        });
  }

  @Test
  void theDeepestValueThatIsSentIsAlsoRead() {
    JsonNode deepest =
        json("[".repeat(RecordChecks.MAX_DEPTH) + "]".repeat(RecordChecks.MAX_DEPTH));
    UIMessage holder =
        new UIMessage("a", UIMessage.Role.ASSISTANT, List.of(UIPart.Tool.of("c", "f", deepest)));
    UIInput fork =
        new UIInput.ToolResult(
            "c", deepest, new UIInput.ForkSeed(List.of(new UIInput.ForkSeed.Copy("copy", holder))));
    assertThat(wire.send("m", fork).decodedInputs()).containsExactly(fork);
    assertThatThrownBy(
            () ->
                wire.send(
                    "m",
                    new UIInput.ToolResult("c", JsonNodeFactory.instance.arrayNode().add(deepest))))
        .hasMessageContaining("levels deep");
  }

  @Test
  void terminalChunksSayHowTheReplyEnded() {
    assertThat(
            chunks(
                "{'type':'finish'}",
                "{'type':'finish','finishReason':'tool-calls'}",
                "{'type':'finish','finishReason':'error'}",
                "{'type':'error','errorText':''}",
                "{'type':'abort'}",
                "{'type':'finish-step'}"))
        .map(CODEC::terminalOf)
        .containsExactly(
            Terminal.COMPLETE,
            Terminal.SUSPEND,
            Terminal.ERROR,
            Terminal.ERROR,
            Terminal.CANCELLED,
            Terminal.NONE);
  }

  private JsonNode argumentsAfter(String streamed, JsonNode input) {
    wire.reply(
        "m",
        List.of(
            new UIChunk.ToolInputStart("c", "f"),
            new UIChunk.ToolInputDelta("c", streamed),
            new UIChunk.ToolInputAvailable("c", "f", input)));
    List<UIPart.Tool> calls = wire.messages().get(0).toolCalls();
    assertThat(calls)
        .extracting(UIPart.Tool::state)
        .containsExactly(UIPart.ToolState.INPUT_AVAILABLE);
    return calls.get(0).input();
  }
}
