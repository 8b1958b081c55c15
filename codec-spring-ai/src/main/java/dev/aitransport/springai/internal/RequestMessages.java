package dev.aitransport.springai.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.DefaultChatClient.DefaultChatClientRequestSpec;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.chat.messages.UserMessage;

/**
 * The messages that a client or a reply adds to a request. They are kept apart from the
 * conversation, since advisors take the last message for the question.
 *
 * @param conversation the channel's, after the request's system message
 * @param examples what came through {@code messages}
 * @param user what came through {@code user} or {@code defaultUser}
 */
public record RequestMessages(
    List<Message> conversation, List<Message> examples, @Nullable UserMessage user) {
  /** Takes the place of a default text, which would otherwise be rendered. */
  private static final String AS_ASKED = "(the question as it was asked)";

  /** Applies a reply's customizer, and then adds the conversation. */
  public static void fill(
      ChatClient.ChatClientRequestSpec request,
      Consumer<ChatClient.ChatClientRequestSpec> customizer,
      List<Message> conversation) {
    if (request instanceof DefaultChatClientRequestSpec spec) {
      String text = spec.getUserText();
      Map<String, Object> values = new HashMap<>(spec.getUserParams());
      customizer.accept(request);
      if (Objects.equals(text, spec.getUserText())
          && values.equals(spec.getUserParams())
          && (text != null || !spec.getMedia().isEmpty() || !spec.getUserMetadata().isEmpty())) {
        request.user(AS_ASKED);
      }
    } else {
      customizer.accept(request.user(AS_ASKED));
    }
    request.messages(conversation);
  }

  /** Takes apart what Spring AI made of a request that {@link #fill} had. */
  @SuppressWarnings("ReferenceEquality")
  public static RequestMessages of(List<Message> built, List<Message> conversation) {
    // A user text may equal the question, so only identity tells them apart.
    boolean endsInIt = built.get(built.size() - 1) == conversation.get(conversation.size() - 1);
    int end = endsInIt ? built.size() : built.size() - 1;
    int start = end - conversation.size();
    int system =
        (int) built.stream().limit(start).takeWhile(SystemMessage.class::isInstance).count();
    return new RequestMessages(
        Stream.concat(built.stream().limit(system), conversation.stream()).toList(),
        built.subList(system, start),
        end < built.size() ? (UserMessage) built.get(end) : null);
  }

  /** Returns a request that ends in its question, with these messages in their places. */
  List<Message> addTo(List<Message> request) {
    List<Message> messages = new ArrayList<>(request);
    int last = messages.size() - 1;
    if (user != null && last >= 0 && messages.get(last) instanceof UserMessage asked) {
      messages.set(last, merged(asked, user));
    }
    messages.addAll(
        (int) request.stream().takeWhile(SystemMessage.class::isInstance).count(), examples);
    return messages;
  }

  private static UserMessage merged(UserMessage asked, UserMessage user) {
    Map<String, Object> metadata = new HashMap<>(asked.getMetadata());
    metadata.putAll(user.getMetadata());
    return UserMessage.builder()
        .text(SpringAiMessages.textOf(AS_ASKED.equals(user.getText()) ? asked : user))
        .media(Stream.concat(user.getMedia().stream(), asked.getMedia().stream()).toList())
        .metadata(metadata)
        .build();
  }
}
