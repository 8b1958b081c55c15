package dev.aitransport.langchain4j.internal;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.service.AiServiceContext;
import dev.langchain4j.service.AiServiceTokenStream;
import dev.langchain4j.service.TokenStream;
import java.lang.reflect.Field;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/**
 * Puts our own model and tool runner into one stream of an AiService. The stream gets a copy of the
 * service's context, so the service itself does not change.
 */
final class ServiceParts {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());
  private static final Set<Class<?>> WARNED_OF = ConcurrentHashMap.newKeySet();

  private ServiceParts() {}

  /** Returns false, and changes nothing, if the stream is not LangChain4j's own. */
  static boolean replace(
      TokenStream stream, UnaryOperator<StreamingChatModel> model, ServiceTools tools) {
    try {
      Field field = Fields.named(AiServiceTokenStream.class, "context");
      AiServiceContext shared = (AiServiceContext) field.get(stream);
      AiServiceContext own = AiServiceContext.create(shared.aiServiceClass);
      Fields.copy(shared, own);
      tools.takeOver(shared.toolService);
      own.toolService = tools;
      own.streamingChatModel = model.apply(shared.streamingChatModel);
      field.set(stream, own);
      return true;
    } catch (ReflectiveOperationException | IllegalArgumentException | ClassCastException other) {
      if (WARNED_OF.add(stream.getClass())) {
        LOG.log(
            System.Logger.Level.WARNING,
            "The model behind "
                + stream.getClass().getName()
                + " is out of reach, so it gets no web links, its tools get no ToolCallContext,"
                + " and a stream that breaks off may fail only at the stall timeout. Return the"
                + " AiService's own TokenStream, and use a tested version of LangChain4j");
      }
      return false;
    }
  }
}
