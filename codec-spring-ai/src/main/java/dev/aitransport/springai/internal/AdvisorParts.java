package dev.aitransport.springai.internal;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;

/** Finds the memory in an advisor, which may be behind a proxy, a delegate or a lambda. */
final class AdvisorParts {
  private static final Set<String> TYPES = Set.of("BaseChatMemoryAdvisor", "MemoryAdvisor");

  /** Also ends a cycle. */
  private static final int MAX_DEPTH = 4;

  private AdvisorParts() {}

  /** One that only holds a {@link ChatMemory} may just read it, and counts if no other does. */
  static List<StreamAdvisor> memoriesAmong(List<StreamAdvisor> advisors) {
    List<StreamAdvisor> declared =
        advisors.stream().filter(one -> within(one).anyMatch(AdvisorParts::isDeclared)).toList();
    return declared.isEmpty()
        ? advisors.stream().filter(one -> storesIn(one).findAny().isPresent()).toList()
        : declared;
  }

  static Stream<ChatMemory> storesIn(Object advisor) {
    return within(advisor)
        .flatMap(Fields::valuesOf)
        .filter(ChatMemory.class::isInstance)
        .map(ChatMemory.class::cast);
  }

  /**
   * Returns a copy of an advisor and of the memory advisors in it, whose other fields hold what
   * {@code change} makes of them. Null if a copy would not share their state, or cannot be made.
   */
  static @Nullable StreamAdvisor copy(
      StreamAdvisor advisor, BiFunction<Field, Object, Object> change) {
    return canCopy(advisor, MAX_DEPTH) ? (StreamAdvisor) copyOf(advisor, change) : null;
  }

  private static boolean canCopy(Object part, int depth) {
    return depth > 0
        && Fields.areFinalIn(part)
        && Fields.of(part).stream()
            .map(Field::getType)
            .allMatch(type -> type == ChatMemory.class || !ChatMemory.class.isAssignableFrom(type))
        && partsOf(part).filter(AdvisorParts::remembers).allMatch(one -> canCopy(one, depth - 1));
  }

  private static Object copyOf(Object part, BiFunction<Field, Object, Object> change) {
    return Fields.copy(
        part,
        (field, own) ->
            isPart(own) && remembers(own) ? copyOf(own, change) : change.apply(field, own));
  }

  private static boolean remembers(Object part) {
    return within(part).anyMatch(AdvisorParts::isDeclared) || storesIn(part).findAny().isPresent();
  }

  private static boolean isDeclared(Object part) {
    return SpringAiVersion.isAny(part, TYPES);
  }

  private static Stream<Object> within(Object advisor) {
    return Stream.iterate(
            List.of(advisor), level -> level.stream().flatMap(AdvisorParts::partsOf).toList())
        .limit(MAX_DEPTH)
        .flatMap(List::stream);
  }

  private static Stream<Object> partsOf(Object holder) {
    return Stream.concat(Stream.ofNullable(Fields.proxiedBy(holder)), Fields.valuesOf(holder))
        .filter(AdvisorParts::isPart);
  }

  /** Anything else, such as an enclosing configuration, may hold a memory that it never uses. */
  private static boolean isPart(Object value) {
    return value instanceof Advisor || value.getClass().isHidden();
  }
}
