package dev.aitransport.springai.internal;

import dev.aitransport.kit.ModelClient.Rejection;
import java.lang.reflect.Method;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Reads a status from the clients' exceptions, by name, since an application has only its own. */
final class Rejections {
  /** The Anthropic client of Spring AI 1 gives the status only in its message. */
  private static final Pattern STATUS_IN_MESSAGE =
      Pattern.compile("Response exception, Status: \\[(\\d{3})");

  private Rejections() {}

  static @Nullable Rejection of(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof StreamErrorException inStream) {
      return new Rejection(inStream.status(), message);
    }
    // OpenAI's and Anthropic's SDKs.
    if (get(failure, "statusCode") instanceof Integer status) {
      return new Rejection(status, message + " " + get(failure, "body"));
    }
    // WebClient, which also reports a broken body with the status that came before it.
    if (get(get(failure, "getStatusCode"), "value") instanceof Integer status) {
      return new Rejection(status, String.valueOf(get(failure, "getResponseBodyAsString")));
    }
    if (failure.getClass().getPackageName().equals("com.google.genai.errors")
        && get(failure, "code") instanceof Integer status) {
      return new Rejection(status, message);
    }
    Matcher stated = STATUS_IN_MESSAGE.matcher(message);
    return stated.lookingAt() ? new Rejection(Integer.parseInt(stated.group(1)), message) : null;
  }

  private static @Nullable Object get(@Nullable Object target, String getter) {
    Method method =
        target == null
            ? null
            : ClassUtils.getMethodIfAvailable(target.getClass(), getter, new Class<?>[0]);
    return method != null && method.trySetAccessible()
        ? ReflectionUtils.invokeMethod(method, target)
        : null;
  }
}
