package dev.aitransport.springai;

import dev.aitransport.kit.ToolResult;
import dev.aitransport.spi.Codec;
import dev.aitransport.springai.internal.Contents;
import dev.aitransport.springai.internal.Responses;
import dev.aitransport.tck.Capability;
import dev.aitransport.tck.CodecTck;
import dev.aitransport.tck.Content;
import dev.aitransport.tck.Reply;
import dev.aitransport.tck.Step;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIInput;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.chat.metadata.ChatGenerationMetadata;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.content.Media;
import org.springframework.ai.content.MediaContent;
import org.springframework.util.MimeTypeUtils;

/** The kit's rules, told in the responses that a model streams. */
public class SpringAiTckTest extends CodecTck<UIInput, ChatResponse, Message> {
  @Override
  public String name() {
    return "spring-ai";
  }

  @Override
  public Codec<UIInput, ChatResponse, ?, Message> codec() {
    return SpringAiCodec.create();
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(
        Capability.REASONING,
        Capability.TOOL_CALLS,
        Capability.TOOL_RESULTS,
        Capability.ATTACHMENTS);
  }

  @Override
  public List<ChatResponse> outputsOf(Step step) {
    return switch (step.type()) {
      case TEXT_DELTA -> List.of(Responses.ofText(step.delta()));
      case REASONING_DELTA ->
          generate(
              AssistantMessage.builder().properties(Map.of("thinkingText", step.delta())).build(),
              null);
      case ATTACHMENT ->
          generate(AssistantMessage.builder().media(List.of(image(step.text()))).build(), null);
      case ROUND_END, FINISH -> endOfRound(step);
      case TOOL_RESULT ->
          List.of(
              Responses.carrying(
                  new UIChunk.ToolOutputAvailable(step.id(), ToolResult.outputOf(step.text()))));
      case APPROVAL_REQUEST -> {
        ChatResponse request = Responses.carrying(new UIChunk.ToolApprovalRequest(step.id(), "p"));
        yield List.of(endOfRound(step).get(0), request);
      }
      default -> List.of();
    };
  }

  @Override
  public void read(Message message, Content content) {
    content.text(message.getText());
    content.reasoning((String) message.getMetadata().get("reasoningContent"));
    if (message instanceof MediaContent withMedia) {
      withMedia.getMedia().forEach(media -> content.attachment(Contents.urlOf(media)));
    }
    if (message instanceof AssistantMessage assistant) {
      assistant.getToolCalls().forEach(c -> content.toolCall(c.id(), c.name(), c.arguments()));
    }
    if (message instanceof ToolResponseMessage results) {
      results.getResponses().forEach(r -> content.toolResult(r.id(), r.responseData()));
    }
  }

  @Override
  public Arbitrary<Message> userMessages() {
    Arbitrary<Media> images =
        Arbitraries.of("https://example.com/a.png", "data:image/png;base64,AAEC")
            .map(SpringAiTckTest::image);
    return Combinators.combine(
            Reply.texts().filter(text -> !text.isBlank()), images.list().ofMaxSize(2))
        .as((text, media) -> UserMessage.builder().text(text).media(media).build());
  }

  private static List<ChatResponse> endOfRound(Step step) {
    List<AssistantMessage.ToolCall> calls =
        step.roundCalls().stream()
            .map(c -> new AssistantMessage.ToolCall(c.id(), "function", c.toolName(), c.text()))
            .toList();
    return generate(
        AssistantMessage.builder().toolCalls(calls).build(),
        calls.isEmpty() ? "STOP" : "TOOL_CALLS");
  }

  private static List<ChatResponse> generate(AssistantMessage output, String finishReason) {
    ChatGenerationMetadata about =
        ChatGenerationMetadata.builder().finishReason(finishReason).build();
    return List.of(new ChatResponse(List.of(new Generation(output, about))));
  }

  private static Media image(String url) {
    return Media.builder()
        .mimeType(MimeTypeUtils.IMAGE_PNG)
        .name("a")
        .data(URI.create(url))
        .build();
  }
}
