package dev.aitransport.vercel;

import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import java.util.concurrent.CompletableFuture;

/** Hands each event to the part of the wire that writes it. */
final class UIEncoder implements Encoder<UIInput, UIChunk> {
  private final EncoderCore core;
  private final ProseWire text;
  private final ProseWire reasoning;
  private final ToolInputWire toolInput;

  UIEncoder(EncoderCore core) {
    this.core = core;
    this.text = new ProseWire(core, ProseWire.TEXT);
    this.reasoning = new ProseWire(core, ProseWire.REASONING);
    this.toolInput = new ToolInputWire(core);
  }

  @Override
  public void publishInput(UIInput input) {
    InputWire.write(input, core);
  }

  @Override
  public void publishOutput(UIChunk chunk) {
    if (chunk instanceof UIChunk.TextDelta delta) {
      text.writeDelta(delta.id(), delta.delta(), delta.providerMetadata());
    } else if (chunk instanceof UIChunk.ReasoningDelta delta) {
      reasoning.writeDelta(delta.id(), delta.delta(), delta.providerMetadata());
    } else if (chunk instanceof UIChunk.ToolInputDelta delta) {
      toolInput.writeDelta(delta.toolCallId(), delta.inputTextDelta());
    } else {
      publishBoundary(chunk);
    }
  }

  private void publishBoundary(UIChunk chunk) {
    RecordChecks.require(chunk, "output");
    if (chunk instanceof UIChunk.TextStart start) {
      text.writeStart(start.id(), start.providerMetadata());
    } else if (chunk instanceof UIChunk.TextEnd end) {
      text.writeEnd(end.id(), end.providerMetadata());
    } else if (chunk instanceof UIChunk.ReasoningStart start) {
      reasoning.writeStart(start.id(), start.providerMetadata());
    } else if (chunk instanceof UIChunk.ReasoningEnd end) {
      reasoning.writeEnd(end.id(), end.providerMetadata());
    } else if (chunk instanceof UIChunk.ToolInputStart start) {
      toolInput.writeStart(start);
    } else if (chunk instanceof UIChunk.ToolInputAvailable call) {
      toolInput.writeAvailable(call);
    } else if (chunk instanceof UIChunk.Start start && start.messageId() == null) {
      // The front end must know the message by the id that other readers give it.
      core.publishDiscrete(
          DiscreteChunk.write(new UIChunk.Start(core.messageId(), start.messageMetadata())));
    } else {
      if (chunk instanceof UIChunk.ToolInputError error) {
        toolInput.abandon(error.toolCallId());
      }
      core.publishDiscrete(DiscreteChunk.write(chunk));
    }
  }

  @Override
  public void cancel() {
    core.cancelAllStreams();
    text.forgetAll();
    reasoning.forgetAll();
    toolInput.forgetAll();
  }

  @Override
  public CompletableFuture<Void> close() {
    return core.close();
  }
}
