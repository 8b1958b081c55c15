package dev.aitransport.boot.internal;

import dev.aitransport.spi.TransportException;
import java.lang.reflect.RecordComponent;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of the starter's properties. */
final class PropertyNames {
  static final String PREFIX = "ai-transport.";

  static final List<String> ALL =
      Stream.concat(
              Stream.of(PREFIX + "enabled", PREFIX + "endpoints.enabled"),
              namesIn(AiTransportProperties.class, PREFIX))
          .toList();

  private PropertyNames() {}

  private static Stream<String> namesIn(Class<?> group, String prefix) {
    return Stream.of(group.getRecordComponents()).flatMap(part -> namesOf(part, prefix));
  }

  private static Stream<String> namesOf(RecordComponent part, String prefix) {
    String name = prefix + dashed(part.getName());
    return part.getType().isRecord() ? namesIn(part.getType(), name + ".") : Stream.of(name);
  }

  private static String dashed(String javaName) {
    return javaName.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
  }

  /** Has a builder's refusal, which begins with its method's name, name the group's property. */
  static <T> T inFailuresOf(String group, Supplier<T> building) {
    try {
      return building.get();
    } catch (TransportException refused) {
      String[] words = String.valueOf(refused.getMessage()).split(" ", 2);
      String name = PREFIX + group + "." + dashed(words[0]);
      throw words.length == 2 && ALL.contains(name)
          ? new TransportException(refused.code(), name + " " + words[1])
          : refused;
    }
  }

  /** Has a builder's refusal name the one property that it can be about. */
  static <T> T inFailuresOfOne(String name, Supplier<T> building) {
    try {
      return building.get();
    } catch (TransportException refused) {
      throw new TransportException(refused.code(), PREFIX + name + ": " + refused.getMessage());
    }
  }

  /** Returns the property that was most likely meant, also if its group was left out or wrong. */
  static String nearest(String name) {
    return ALL.stream()
        .min(
            Comparator.<String>comparingInt(
                    real -> Math.min(distance(name, real), distance(last(name), last(real)) + 1))
                .thenComparingInt(real -> distance(name, real)))
        .orElseThrow();
  }

  private static String last(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  static String lettersOf(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
  }

  /** Counts the letters to add, drop or change. */
  private static int distance(String oneName, String otherName) {
    String one = lettersOf(oneName);
    String other = lettersOf(otherName);
    int[] costs = IntStream.rangeClosed(0, other.length()).toArray();
    for (int i = 0; i < one.length(); i++) {
      int[] before = costs.clone();
      costs[0] = i + 1;
      for (int j = 0; j < other.length(); j++) {
        int change = before[j] + (one.charAt(i) == other.charAt(j) ? 0 : 1);
        costs[j + 1] = Math.min(change, Math.min(before[j + 1], costs[j]) + 1);
      }
    }
    return costs[other.length()];
  }
}
