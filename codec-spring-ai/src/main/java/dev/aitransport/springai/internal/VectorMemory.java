package dev.aitransport.springai.internal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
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
        List<?> fresh = withoutRepeatedQuestion(documents).map(this::completed).toList();
        return turn.isRecorded() && !fresh.isEmpty() ? method.invoke(store, fresh) : null;
      }
      Object result = method.invoke(store, arguments);
      return result instanceof List<?> found ? withoutRepeatedQuestion(found).toList() : result;
    } catch (InvocationTargetException thrown) {
      throw thrown.getTargetException();
    }
  }

  private Stream<?> withoutRepeatedQuestion(List<?> documents) {
    Message asked = turn.isRepeated() ? question.remembered() : null;
    return documents.stream()
        .filter(
            item ->
                !(asked != null
                    && item instanceof Document document
                    && isOf(MessageType.USER, document)
                    && SpringAiMessages.textOf(asked).equals(document.getText())));
  }

  private Object completed(Object item) {
    return item instanceof Document document && isOf(MessageType.ASSISTANT, document)
        ? document.mutate().text(turn.answerEndingIn(document.getText())).build()
        : item;
  }

  private static boolean isOf(MessageType type, Document document) {
    return type.name().equals(document.getMetadata().get(AbstractMessage.MESSAGE_TYPE));
  }
}
