package dev.aitransport.springai.internal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.AbstractMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.MessageType;
import org.springframework.ai.document.Document;

/**
 * Stands before a memory advisor's vector store, so that a turn that resumes is one turn there. It
 * is a proxy, since an application need not have the module that declares the store's type.
 */
record VectorMemory(Object store, MemoryTurn turn, AdvisedQuestion question)
    implements InvocationHandler {
  private static final Set<String> WRITES = Set.of("write", "add", "accept");

  static Object around(Object store, Class<?> type, MemoryTurn turn, AdvisedQuestion question) {
    return Proxy.newProxyInstance(
        type.getClassLoader(), new Class<?>[] {type}, new VectorMemory(store, turn, question));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    try {
      if (WRITES.contains(method.getName())
          && arguments != null
          && arguments[0] instanceof List<?> documents) {
        List<?> fresh =
            documents.stream()
                .filter(item -> !isRecordedAlready(item))
                .map(this::completed)
                .toList();
        return turn.isRecorded() && !fresh.isEmpty() ? method.invoke(store, fresh) : null;
      }
      Object result = method.invoke(store, arguments);
      return result instanceof List<?> found ? withoutThisTurn(found) : result;
    } catch (InvocationTargetException thrown) {
      throw thrown.getTargetException();
    }
  }

  private boolean isRecordedAlready(Object item) {
    return turn.isResumed()
        ? isOf(MessageType.USER, item)
        : turn.isRepeated() && isTheQuestion(item);
  }

  /** A question that is in the store but not in the past was asked on another branch. */
  private List<?> withoutThisTurn(List<?> found) {
    Set<String> past = turn.pastTexts();
    Predicate<Object> isPast =
        item -> item instanceof Document document && past.contains(document.getText());
    boolean regenerates =
        !turn.isRepeated()
            && found.stream()
                .anyMatch(one -> isOfTheChannel(one) && isTheQuestion(one) && !isPast.test(one));
    return found.stream()
        .filter(item -> !((regenerates || turn.isRepeated()) && isTheQuestion(item)))
        .filter(item -> !(regenerates && isOf(MessageType.ASSISTANT, item) && !isPast.test(item)))
        .toList();
  }

  private boolean isOfTheChannel(Object item) {
    return item instanceof Document document
        && document.getMetadata().get("conversationId") instanceof String id
        && turn.isOfTheChannel(id);
  }

  private boolean isTheQuestion(Object item) {
    Message asked = question.inMemory();
    return asked != null
        && isOf(MessageType.USER, item)
        && SpringAiMessages.textOf(asked).equals(((Document) item).getText());
  }

  private Object completed(Object item) {
    return item instanceof Document document && isOf(MessageType.ASSISTANT, document)
        ? document.mutate().text(turn.answerEndingIn(document.getText())).build()
        : item;
  }

  private static boolean isOf(MessageType type, Object item) {
    return item instanceof Document document
        && type.name().equals(document.getMetadata().get(AbstractMessage.MESSAGE_TYPE));
  }
}
