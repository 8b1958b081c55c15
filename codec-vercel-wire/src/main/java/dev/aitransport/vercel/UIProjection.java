package dev.aitransport.vercel;

import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Terminal;
import dev.aitransport.vercel.UIMessage.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The state of a fold over one user message or one run. It is opaque: {@link VercelCodec} creates,
 * changes and reads it, and calls for one projection must not overlap.
 */
public final class UIProjection {
  private final Map<String, MessageDraft> byKey = new HashMap<>(2);
  private final List<MessageDraft> inOrder = new ArrayList<>(1);
  private final ToolAnswers answers = new ToolAnswers();
  private @Nullable MessageDraft lastReply;

  /** Set in a fork until its first tool result says what the copies are called. */
  private @Nullable ForkSource source;

  /** A fork's first messages are copies of what others wrote, so its sender cannot add to them. */
  private List<String> copyKeys = List.of();

  UIProjection(@Nullable ForkSource source) {
    this.source = source;
  }

  List<CodecMessage<UIMessage>> messages() {
    if (inOrder.size() == 1) {
      return List.of(inOrder.get(0).snapshot());
    }
    List<CodecMessage<UIMessage>> messages = new ArrayList<>(inOrder.size());
    for (MessageDraft draft : inOrder) {
      messages.add(draft.snapshot());
    }
    return List.copyOf(messages);
  }

  boolean hasTakenResult() {
    return answers.hasTakenResult();
  }

  void foldInput(UIInput input, String key) {
    if (input instanceof UIInput.UserMessage user) {
      addUserParts(user.message(), key);
    } else if (input instanceof UIInput.ToolResult result) {
      answer(result, result.toolCallId(), result.forkSeed(), key);
    } else if (input instanceof UIInput.ToolResultError error) {
      answer(error, error.toolCallId(), error.forkSeed(), key);
    } else if (input instanceof UIInput.ToolApprovalResponse response) {
      // In a fork it may come before the result that has the seed, and then waits for the copies.
      answers.offer(key, response.toolCallId(), response, byKey);
    }
  }

  void foldOutput(UIChunk chunk, String key) {
    MessageDraft reply = lastReply;
    if (reply == null || !reply.key().equals(key)) {
      reply = byKey.get(key);
      if (reply != null && reply.role() != Role.ASSISTANT) {
        return;
      }
      lastReply = reply;
    }
    if (reply != null && reply.foldDelta(chunk)) {
      return;
    }
    if (chunk instanceof UIChunk.ToolOutputAvailable result) {
      changeCall(
          reply,
          result.toolCallId(),
          call ->
              call.withResult(result.output(), result.preliminary(), result.providerMetadata()));
    } else if (chunk instanceof UIChunk.ToolOutputError error) {
      changeCall(
          reply,
          error.toolCallId(),
          call -> call.withFailure(error.errorText(), error.providerMetadata()));
    } else if (chunk instanceof UIChunk.Data data && data.isTransient()) {
      return;
    } else if (reply != null) {
      reply.fold(chunk);
    } else if (beginsMessage(chunk)) {
      create(key, key, Role.ASSISTANT).fold(chunk);
    }
    answers.retry(byKey);
  }

  private static boolean beginsMessage(UIChunk chunk) {
    return VercelCodec.terminal(chunk) == Terminal.NONE
        && !(chunk instanceof UIChunk.FinishStep || chunk instanceof UIChunk.MessageMetadata);
  }

  /** Some models use an id again, so the reply's own call comes first, and then the latest. */
  private void changeCall(
      @Nullable MessageDraft reply, String toolCallId, UnaryOperator<UIPart.Tool> change) {
    MessageDraft holder = reply;
    for (int i = inOrder.size() - 1; i >= 0 && (holder == null || !holder.holds(toolCallId)); i--) {
      holder = inOrder.get(i);
    }
    if (holder != null) {
      holder.change(toolCallId, change);
    }
  }

  private void addUserParts(UIMessage message, String key) {
    if (source != null) {
      // It could take the id of a copy that is still to come.
      return;
    }
    MessageDraft existing = byKey.get(key);
    MessageDraft draft = existing != null ? existing : create(key, message.id(), Role.USER);
    if (draft.role() == Role.USER && !copyKeys.contains(key)) {
      InputWire.userParts(message).forEach(draft::add);
      draft.setMetadata(message.metadata());
    }
  }

  private void answer(
      UIInput answer, String toolCallId, UIInput.@Nullable ForkSeed seed, String key) {
    if (source != null) {
      List<CodecMessage<UIMessage>> copies = source.copies(seed, key, toolCallId);
      copies.forEach(this::addCopy);
      copyKeys = copies.stream().map(CodecMessage::id).toList();
      source = null;
      answers.retry(byKey);
    }
    answers.offer(key, toolCallId, answer, byKey);
  }

  private void addCopy(CodecMessage<UIMessage> copy) {
    if (!byKey.containsKey(copy.id())) {
      UIMessage message = copy.message();
      MessageDraft draft = create(copy.id(), message.id(), message.role());
      message.parts().forEach(draft::add);
      draft.setMetadata(message.metadata());
    }
  }

  private MessageDraft create(String key, String id, Role role) {
    MessageDraft draft = new MessageDraft(key, id, role);
    byKey.put(key, draft);
    inOrder.add(draft);
    return draft;
  }
}
