package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.tck.Capability;
import dev.aitransport.tck.CodecTck;
import dev.aitransport.tck.Content;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Step;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

public class VercelTckTest extends CodecTck<UIInput, UIChunk, UIMessage> {
  @Override
  public String name() {
    return "vercel-wire";
  }

  @Override
  public VercelCodec codec() {
    return VercelCodec.create();
  }

  @Override
  public Set<Capability> capabilities() {
    return EnumSet.allOf(Capability.class);
  }

  @Override
  public List<UIChunk> outputsOf(Step step) {
    String id = step.id();
    return switch (step.type()) {
      case START -> List.of(new UIChunk.Start(), new UIChunk.StartStep());
      case TEXT_START -> List.of(new UIChunk.TextStart(id));
      case TEXT_DELTA -> List.of(new UIChunk.TextDelta(id, step.delta()));
      case TEXT_END -> List.of(new UIChunk.TextEnd(id));
      case REASONING_START -> List.of(new UIChunk.ReasoningStart(id));
      case REASONING_DELTA -> List.of(new UIChunk.ReasoningDelta(id, step.delta()));
      case REASONING_END -> List.of(new UIChunk.ReasoningEnd(id, object("signature", id)));
      case TOOL_START -> List.of(new UIChunk.ToolInputStart(id, step.toolName()));
      case TOOL_DELTA -> List.of(new UIChunk.ToolInputDelta(id, step.delta()));
      case TOOL_END -> List.of(new UIChunk.ToolInputAvailable(id, step.toolName(), json(step)));
      case ATTACHMENT -> List.of(attachment(step));
      case ROUND_END -> List.of();
      case TOOL_RESULT -> List.of(new UIChunk.ToolOutputAvailable(id, json(step)));
      case ROUND_START -> List.of(new UIChunk.FinishStep(), new UIChunk.StartStep());
      case APPROVAL_REQUEST -> List.of(new UIChunk.ToolApprovalRequest(id, "approval-" + id));
      case FINISH ->
          List.of(
              new UIChunk.FinishStep(),
              new UIChunk.Finish(
                  step.roundCalls().isEmpty()
                      ? UIChunk.FinishReason.STOP
                      : UIChunk.FinishReason.TOOL_CALLS));
    };
  }

  @Override
  public void read(UIMessage message, Content content) {
    for (UIPart part : message.parts()) {
      if (part instanceof UIPart.Text text) {
        content.text(text.text());
      } else if (part instanceof UIPart.Reasoning reasoning) {
        content.reasoning(reasoning.text());
      } else if (part instanceof UIPart.Tool tool) {
        content.toolCall(tool.toolCallId(), tool.toolName(), Objects.toString(tool.input(), null));
        if (tool.output() != null) {
          content.toolResult(tool.toolCallId(), tool.output().toString());
        }
      } else if (part instanceof UIPart.File file) {
        content.attachment(file.url());
      } else if (part instanceof UIPart.SourceUrl source) {
        content.attachment(source.url());
      } else if (part instanceof UIPart.Data data) {
        content.attachment(data.data().path("url").asText());
      }
    }
  }

  @Override
  public Arbitrary<UIMessage> userMessages() {
    Arbitrary<UIPart> parts =
        Arbitraries.oneOf(
            Reply.texts().map(UIPart.Text::new),
            Reply.texts().map(url -> new UIPart.File(url, "image/png")),
            Reply.texts().map(url -> new UIPart.Data("link", null, object("url", url))));
    return parts
        .list()
        .ofMinSize(1)
        .ofMaxSize(4)
        .map(all -> new UIMessage("u", UIMessage.Role.USER, all));
  }

  private static UIChunk attachment(Step step) {
    String url = step.text();
    return switch (Math.floorMod(url.hashCode(), 3)) {
      case 0 -> new UIChunk.File(url, "image/png");
      case 1 -> new UIChunk.SourceUrl(step.id(), url, "A title", null);
      default -> new UIChunk.Data("link", step.id(), object("url", url));
    };
  }

  private static JsonNode object(String name, String value) {
    return JsonNodeFactory.instance.objectNode().put(name, value);
  }

  private static JsonNode json(Step step) {
    return Json.parseOrNull(step.text());
  }
}
