package dev.aitransport.spi;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.WireNames;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One tier of a message's headers: an immutable, flat map of strings. */
public final class Headers {
  /** No headers. */
  public static final Headers EMPTY = new Headers(new String[0]);

  /** Names and values in turn. A dozen are found sooner this way than in a map, in less memory. */
  private final String[] pairs;

  private Headers(String[] pairs) {
    this.pairs = pairs;
  }

  /** Returns a copy of the map as headers. */
  public static Headers of(Map<String, String> values) {
    String[] pairs = new String[2 * values.size()];
    int end = 0;
    for (Map.Entry<String, String> header : values.entrySet()) {
      pairs[end++] = header.getKey();
      pairs[end++] = header.getValue();
    }
    return new Headers(pairs);
  }

  /** Returns the string members of a JSON object. Anything else is left out. */
  public static Headers fromJson(JsonNode object) {
    String[] pairs = new String[2 * object.size()];
    int end = 0;
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (member.getValue().isTextual()) {
        pairs[end++] = WireNames.shared(member.getKey());
        pairs[end++] = WireNames.shared(member.getValue().textValue());
      }
    }
    return end == 0 ? EMPTY : new Headers(end == pairs.length ? pairs : Arrays.copyOf(pairs, end));
  }

  /** Returns a header, or null if it is not set. */
  public @Nullable String get(String name) {
    int at = indexOf(name);
    return at < 0 ? null : pairs[at + 1];
  }

  /** Returns a header, or the fallback if it is not set. */
  public String getOrDefault(String name, String fallback) {
    String value = get(name);
    return value == null ? fallback : value;
  }

  /** Returns whether a header is exactly {@code true}. */
  public boolean isTrue(String name) {
    return "true".equals(get(name));
  }

  /** Returns a header parsed as JSON, or null if it is not set or not JSON. */
  public @Nullable JsonNode getJson(String name) {
    String value = get(name);
    return value == null ? null : Json.parseOrNull(value);
  }

  /** Returns these headers with one more, or without it if the value is null. */
  public Headers with(String name, @Nullable String value) {
    if (Objects.equals(get(name), value)) {
      return this;
    }
    int at = indexOf(name);
    if (value == null) {
      String[] fewer = Arrays.copyOf(pairs, pairs.length - 2);
      System.arraycopy(pairs, at + 2, fewer, at, fewer.length - at);
      return new Headers(fewer);
    }
    at = at < 0 ? pairs.length : at;
    String[] copy = Arrays.copyOf(pairs, Math.max(pairs.length, at + 2));
    copy[at] = name;
    copy[at + 1] = value;
    return new Headers(copy);
  }

  /** Returns these headers with a structure as JSON text, or without it if the value is null. */
  public Headers withJson(String name, @Nullable JsonNode value) {
    return with(name, value == null || value.isMissingNode() ? null : value.toString());
  }

  /** Returns both sets of headers. Where they clash, {@code overrides} wins. */
  public Headers merge(Headers overrides) {
    if (overrides.isEmpty()) {
      return this;
    }
    Map<String, String> both = toMap();
    both.putAll(overrides.toMap());
    return of(both);
  }

  /** Returns whether no header is set. */
  public boolean isEmpty() {
    return pairs.length == 0;
  }

  /** Returns an unmodifiable copy. */
  public Map<String, String> asMap() {
    return Collections.unmodifiableMap(toMap());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Headers that
        && pairs.length == that.pairs.length
        && (Arrays.equals(pairs, that.pairs) || toMap().equals(that.toMap()));
  }

  @Override
  public int hashCode() {
    return toMap().hashCode();
  }

  @Override
  public String toString() {
    return toMap().toString();
  }

  private int indexOf(String name) {
    int hash = name.hashCode();
    for (int at = 0; at < pairs.length; at += 2) {
      if (pairs[at].hashCode() == hash && pairs[at].equals(name)) {
        return at;
      }
    }
    return -1;
  }

  private Map<String, String> toMap() {
    Map<String, String> map = new LinkedHashMap<>();
    for (int at = 0; at < pairs.length; at += 2) {
      map.put(pairs[at], pairs[at + 1]);
    }
    return map;
  }

  int size() {
    return pairs.length / 2;
  }
}
