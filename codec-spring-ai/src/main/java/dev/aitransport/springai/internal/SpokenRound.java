package dev.aitransport.springai.internal;

import dev.aitransport.kit.ReplySink;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.Usage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;

/**
 * What the model said beside its calls. The next round must get that, and not what the outer
 * advisors made of it for readers.
 */
final class SpokenRound implements ReplySink {
  private final StringBuilder text = new StringBuilder();
  private final StringBuilder reasoning = new StringBuilder();
  private final Map<String, Object> attributes = new HashMap<>();
  private final EventReader reader = new EventReader(this, false);
  private @Nullable String signature;

  /** Returns whether the response adds text or reasoning. */
  synchronized boolean read(ChatResponse response) {
    int before = text.length() + reasoning.length();
    reader.read(response, null);
    return text.length() + reasoning.length() > before;
  }

  synchronized String text() {
    return text.toString();
  }

  /** Returns the round as it was published, with the model's own words back in it. */
  synchronized Message restoredIn(Message published) {
    reader.read(new ChatResponse(List.of()), FinishReason.TOOL_CALLS);
    SpringAiMessages mapper = new SpringAiMessages();
    Round shown = mapper.readRound(published);
    Map<String, Object> merged = new HashMap<>(attributes);
    merged.putAll(shown.attributes());
    String said = text.toString().isBlank() ? "" : text.toString();
    return mapper.writeRound(
        new Round(said, reasoning.toString(), signature, shown.calls(), shown.files(), merged));
  }

  @Override
  public void text(@Nullable String delta) {
    text.append(Objects.requireNonNullElse(delta, ""));
  }

  @Override
  public void reasoning(@Nullable String delta) {
    reasoning.append(Objects.requireNonNullElse(delta, ""));
  }

  @Override
  public void privateReasoning(String whole) {
    reasoning.append(whole);
  }

  @Override
  public void summary(Round round) {
    attributes.putAll(round.attributes());
    signature = round.signature() == null ? signature : round.signature();
  }

  // No outer advisor can change the calls, and no prompt holds the rest.

  @Override
  public void callDelta(int index, ToolCall piece) {}

  @Override
  public void call(int index, ToolCall call) {}

  @Override
  public void endRound(@Nullable FinishReason reason) {}

  @Override
  public void result(ToolCall call, ToolResult result) {}

  @Override
  public void model(String name) {}

  @Override
  public void usage(Usage usage) {}

  @Override
  public void totalUsage(Usage usage) {}

  @Override
  public void item(UIChunk chunk) {}
}
