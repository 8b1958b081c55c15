package dev.aitransport.langchain4j.internal;

import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.AudioContent;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.PdfFileContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.data.message.VideoContent;
import dev.langchain4j.model.ModelProvider;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Leaves out of a prompt what one provider refuses, so that it cannot spoil the conversation. */
final class ProviderLimits {
  private ProviderLimits() {}

  static ChatMessage apply(@Nullable ModelProvider provider, ChatMessage message) {
    if (provider == ModelProvider.ANTHROPIC) {
      return forAnthropic(message);
    }
    return provider == ModelProvider.OPEN_AI ? forOpenAi(message) : message;
  }

  private static ChatMessage forAnthropic(ChatMessage message) {
    if (message instanceof AiMessage ai
        && !ai.attributes().containsKey(LangChain4jMessages.SIGNATURE)) {
      return ai.thinking() == null ? ai : ai.toBuilder().thinking(null).build();
    }
    if (message instanceof UserMessage user) {
      return keeping(user, content -> isTextOrImage(content) || content instanceof PdfFileContent);
    }
    if (message instanceof ToolExecutionResultMessage result && !result.hasSingleText()) {
      return withContents(result, keeping(result.contents(), ProviderLimits::isTextOrImage));
    }
    return message;
  }

  private static ChatMessage forOpenAi(ChatMessage message) {
    if (message instanceof UserMessage user) {
      return keeping(user, ProviderLimits::suitsOpenAi);
    }
    if (message instanceof ToolExecutionResultMessage result && !result.hasSingleText()) {
      return withContents(result, List.of(TextContent.from(Contents.textOf(result.contents()))));
    }
    return message;
  }

  private static boolean suitsOpenAi(Content content) {
    return content instanceof AudioContent sound
        ? sound.audio().base64Data() != null && sound.audio().mimeType() != null
        : !(content instanceof VideoContent);
  }

  private static boolean isTextOrImage(Content content) {
    return content instanceof TextContent
        || (content instanceof ImageContent picture
            && (picture.image().url() != null || picture.image().mimeType() != null));
  }

  private static UserMessage keeping(UserMessage user, Predicate<Content> accepted) {
    return user.contents().stream().allMatch(accepted)
        ? user
        : user.toBuilder().contents(keeping(user.contents(), accepted)).build();
  }

  private static List<Content> keeping(List<Content> contents, Predicate<Content> accepted) {
    return contents.stream()
        .map(content -> accepted.test(content) ? content : Contents.unreadable())
        .toList();
  }

  private static ChatMessage withContents(
      ToolExecutionResultMessage result, List<Content> contents) {
    return result.toBuilder().contents(contents).build();
  }
}
