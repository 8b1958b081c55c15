package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.util.ReflectionUtils;

/**
 * Copies a model so that its HTTP exchange passes through a tap. A built model offers no way to do
 * that, so the objects between it and its HTTP client are copied field by field. The application's
 * own objects are never changed or copied.
 */
final class TappedModels {
  private static final System.Logger LOG = System.getLogger(TappedModels.class.getName());
  private static final Set<Class<?>> WARNED_OF = ConcurrentHashMap.newKeySet();

  private static final List<String> LIBRARIES =
      List.of("org.springframework.", "com.openai.", "com.anthropic.", "com.google.genai.");

  /** The fields that lead from each provider's model to its HTTP client, in both versions. */
  private static final Set<String> WAY_DOWN =
      Set.of(
          "openAiClientAsync",
          "openAiApi",
          "anthropicClient",
          "anthropicClientAsync",
          "anthropicApi",
          "genAiClient",
          "models",
          "apiClient",
          "chatApi",
          "webClient",
          "exchangeFunction",
          "httpClient",
          "okHttpClient");

  private TappedModels() {}

  /** Returns the model itself if it is of the application's own class, or cannot be copied. */
  static ChatModel tap(ChatModel model, HttpTap tap) {
    try {
      ChatModel copy = (ChatModel) tapped(model, tap);
      if (copy == model) {
        warnOnce(model, "Pass the provider's model itself, not a proxy or a wrapper", null);
      }
      return copy;
    } catch (RuntimeException | LinkageError unexpected) {
      warnOnce(model, "Use a tested version of Spring AI", unexpected);
      return model;
    }
  }

  private static void warnOnce(ChatModel model, String fix, @Nullable Throwable cause) {
    if (WARNED_OF.add(model.getClass())) {
      LOG.log(
          System.Logger.Level.WARNING,
          "Cannot reach the HTTP client of "
              + model.getClass().getName()
              + ", so the end of a stream may be misread. "
              + fix,
          cause);
    }
  }

  private static Object tapped(Object part, HttpTap tap) {
    // By name, since an application has only the libraries of its own provider.
    String type = part.getClass().getName();
    if (type.equals("okhttp3.OkHttpClient")) {
      return OkHttpTap.into(part, tap);
    }
    if (type.endsWith("ExchangeFunctions$DefaultExchangeFunction")) {
      return WebClientTap.into(part, tap);
    }
    if (LIBRARIES.stream().noneMatch(type::startsWith) || type.contains("$$")) {
      return part;
    }
    Method withOptions = ReflectionUtils.findMethod(part.getClass(), "withOptions", Consumer.class);
    if (withOptions != null) {
      // OpenAI's and Anthropic's SDKs copy a client themselves, from a builder of its options.
      Consumer<Object> change = builder -> tapFieldsOf(builder, tap);
      return requireNonNull(ReflectionUtils.invokeMethod(withOptions, part, change));
    }
    Object copy = Fields.copy(part, (field, value) -> value);
    tapFieldsOf(copy, tap);
    return copy;
  }

  private static void tapFieldsOf(Object copy, HttpTap tap) {
    ReflectionUtils.doWithFields(
        copy.getClass(),
        field -> tapField(field, copy, tap),
        field -> WAY_DOWN.contains(field.getName()));
  }

  private static void tapField(Field field, Object copy, HttpTap tap)
      throws IllegalAccessException {
    field.setAccessible(true);
    Object part = field.get(copy);
    if (part != null) {
      field.set(copy, tapped(part, tap));
    }
  }
}
