package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One tier of a message's headers: an immutable, flat map of strings. */
public final class Headers {
  /** No headers. */
  public static final Headers EMPTY = new Headers(Map.of());

  private final Map<String, String> values;

  private Headers(Map<String, String> values) {
    this.values = values;
  }

  /** Returns a copy of the map as headers. */
  public static Headers of(Map<String, String> values) {
    return new Headers(new LinkedHashMap<>(values));
  }

  /** Returns the string members of a JSON object. Anything else is left out. */
  public static Headers fromJson(JsonNode object) {
    Map<String, String> values = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (member.getValue().isTextual()) {
        values.put(member.getKey(), member.getValue().textValue());
      }
    }
    return values.isEmpty() ? EMPTY : new Headers(values);
  }

  /** Returns a header, or null if it is not set. */
  public @Nullable String get(String name) {
    return values.get(name);
  }

  /** Returns a header, or the fallback if it is not set. */
  public String getOrDefault(String name, String fallback) {
    String value = values.get(name);
    return value == null ? fallback : value;
  }

  /** Returns whether a header is exactly {@code true}. */
  public boolean isTrue(String name) {
    return "true".equals(values.get(name));
  }

  /** Returns a header parsed as JSON, or null if it is not set or not JSON. */
  public @Nullable JsonNode getJson(String name) {
    String value = values.get(name);
    return value == null ? null : Json.parseOrNull(value);
  }

  /** Returns these headers with one more, or without it if the value is null. */
  public Headers with(String name, @Nullable String value) {
    if (Objects.equals(values.get(name), value)) {
      return this;
    }
    Map<String, String> copy = new LinkedHashMap<>(values);
    if (value == null) {
      copy.remove(name);
    } else {
      copy.put(name, value);
    }
    return new Headers(copy);
  }

  /** Returns these headers with a structure as JSON text, or without it if the value is null. */
  public Headers withJson(String name, @Nullable JsonNode value) {
    return with(name, value == null || value.isMissingNode() ? null : value.toString());
  }

  /** Returns both sets of headers. Where they clash, {@code overrides} wins. */
  public Headers merge(Headers overrides) {
    if (overrides.values.isEmpty()) {
      return this;
    }
    Map<String, String> copy = new LinkedHashMap<>(values);
    copy.putAll(overrides.values);
    return new Headers(copy);
  }

  /** Returns whether no header is set. */
  public boolean isEmpty() {
    return values.isEmpty();
  }

  /** Returns an unmodifiable view. */
  public Map<String, String> asMap() {
    return Collections.unmodifiableMap(values);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Headers that && values.equals(that.values));
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  @Override
  public String toString() {
    return values.toString();
  }
}
