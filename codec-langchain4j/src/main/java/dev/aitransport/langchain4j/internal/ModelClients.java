package dev.aitransport.langchain4j.internal;

import dev.aitransport.kit.Provider;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the providers' clients in a model, or in the models that it wraps, and taps them. */
final class ModelClients {
  private static final System.Logger LOG = System.getLogger(LangChain4jAgent.class.getName());
  private static final int MAX_DEPTH = 6;

  private final Set<ClientKind> tapped = EnumSet.noneOf(ClientKind.class);
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  private ModelClients() {}

  /** Returns the kinds of client whose responses a {@link WatchedCall} can now see. */
  static Set<ClientKind> tap(StreamingChatModel model) {
    ModelClients search = new ModelClients();
    try {
      search.visit(model, MAX_DEPTH);
    } catch (ReflectiveOperationException | RuntimeException changed) {
      LOG.log(System.Logger.Level.DEBUG, "Cannot reach the model's HTTP client", changed);
    }
    if (search.tapped.isEmpty()
        && !ProviderChoice.of(model, search.tapped).equals(Provider.OTHER)) {
      Warnings.once(
          "The HTTP client of "
              + model.getClass().getName()
              + " is out of reach, so a stream that breaks off may fail only at the stall timeout."
              + " Pass the model itself, not a proxy, and use a tested version of LangChain4j");
    }
    return search.tapped;
  }

  private void visit(Object object, int depth) throws ReflectiveOperationException {
    if (depth == 0 || !seen.add(object)) {
      return;
    }
    Optional<ClientKind> kind = ClientKind.of(object);
    if (kind.isPresent()) {
      HttpTap.install(object, kind.get());
      tapped.add(kind.get());
    } else if (object instanceof StreamingChatModel) {
      for (Field field : Fields.of(object.getClass())) {
        Object value = field.trySetAccessible() ? field.get(object) : null;
        for (Object part : partsOf(value)) {
          visit(part, depth - 1);
        }
      }
    }
  }

  /** A model that routes or fails over keeps its models in a collection. */
  private static List<?> partsOf(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return partsOf(map.values());
    }
    if (value instanceof Collection<?> many) {
      return many.stream().takeWhile(StreamingChatModel.class::isInstance).toList();
    }
    return value == null ? List.of() : List.of(value);
  }
}
