package dev.aitransport.springai.internal;

import dev.aitransport.springai.SpringAiCodec;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.metadata.ChatResponseMetadata;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;

/** Builds and inspects single responses. */
public final class Responses {
  private static final String END_OF_ROUND = "aitransport.endOfRound";

  private Responses() {}

  /** Returns the generations of the first answer, where the options asked for several. */
  static List<Generation> firstChoice(ChatResponse response) {
    return response.getResults().stream().filter(Responses::isOfFirstChoice).toList();
  }

  private static boolean isOfFirstChoice(Generation generation) {
    return !(generation.getOutput().getMetadata().get(MetadataKeys.INDEX) instanceof Number index)
        || index.intValue() == 0;
  }

  public static ChatResponse ofText(String text) {
    return new ChatResponse(List.of(new Generation(new AssistantMessage(text))));
  }

  public static ChatResponse carrying(UIChunk chunk) {
    return withKey(SpringAiCodec.CHUNK, chunk);
  }

  /** Returns the agent's mark that a model's stream has completed. */
  static ChatResponse endOfRound(FinishReason reason) {
    return withKey(END_OF_ROUND, reason);
  }

  static @Nullable FinishReason roundEndedBy(ChatResponse response) {
    Object mark = response.getMetadata().get(END_OF_ROUND);
    return mark instanceof FinishReason reason ? reason : null;
  }

  private static ChatResponse withKey(String key, Object value) {
    return new ChatResponse(List.of(), ChatResponseMetadata.builder().keyValue(key, value).build());
  }
}
