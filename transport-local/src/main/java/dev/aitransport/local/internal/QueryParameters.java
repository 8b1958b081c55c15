package dev.aitransport.local.internal;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of a URL. */
record QueryParameters(Map<String, List<String>> parameters) {
  /** Returns the first of the given spellings that is set. */
  @Nullable String get(String... names) {
    for (String name : names) {
      List<String> values = parameters.getOrDefault(name, List.of());
      if (!values.isEmpty()) {
        return values.get(0);
      }
    }
    return null;
  }

  long number(String name, long fallback) {
    String value = get(name);
    try {
      return value == null ? fallback : Long.parseLong(value);
    } catch (NumberFormatException notANumber) {
      throw ServerErrors.badRequest("The parameter " + name + " must be a whole number");
    }
  }
}
