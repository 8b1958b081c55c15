package dev.aitransport.springai.internal;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Reads and copies Spring AI's objects, which show nothing of what they were built with. */
final class Fields {
  private static final SpringObjenesis INSTANCES = new SpringObjenesis();

  private Fields() {}

  /** Returns the value of a field that one of Spring AI's own classes has. */
  static @Nullable Object named(String name, Object holder) {
    return new DirectFieldAccessor(holder).getPropertyValue(name);
  }

  /** Returns an object and those of the same kind that it wraps, outermost first. */
  static <T> List<T> withDelegates(Class<T> kind, T outermost) {
    List<T> found = new ArrayList<>(List.of(outermost));
    for (int i = 0; i < found.size(); i++) {
      Stream.concat(Stream.ofNullable(proxiedBy(found.get(i))), valuesOf(found.get(i)))
          .filter(kind::isInstance)
          .map(kind::cast)
          .filter(delegate -> found.stream().noneMatch(known -> known == delegate))
          .toList()
          .forEach(found::add);
    }
    return found;
  }

  /** Returns the first value of a type that any of these objects holds. */
  static <T> @Nullable T find(Class<T> type, List<?> holders) {
    return holders.stream()
        .flatMap(Fields::valuesOf)
        .filter(type::isInstance)
        .map(type::cast)
        .findFirst()
        .orElse(null);
  }

  /** Returns whether a copy of an object can be made, and would share all of its state. */
  static boolean areFinalIn(Object holder) {
    return !holder.getClass().isRecord()
        && !holder.getClass().isHidden()
        && of(holder).stream()
            .allMatch(field -> Modifier.isFinal(field.getModifiers()) && field.trySetAccessible());
  }

  /** Returns a shallow copy, whose fields hold what {@code change} makes of the original's. */
  static Object copy(Object original, BiFunction<Field, Object, Object> change) {
    Object copy = INSTANCES.newInstance(original.getClass());
    for (Field field : of(original)) {
      field.setAccessible(true);
      Object value = ReflectionUtils.getField(field, original);
      ReflectionUtils.setField(field, copy, value == null ? null : change.apply(field, value));
    }
    return copy;
  }

  static List<Field> of(Object holder) {
    List<Field> fields = new ArrayList<>();
    ReflectionUtils.doWithFields(
        holder.getClass(), fields::add, field -> !Modifier.isStatic(field.getModifiers()));
    return fields;
  }

  static Stream<Object> valuesOf(Object holder) {
    return of(holder).stream()
        .filter(Field::trySetAccessible)
        .flatMap(field -> Stream.ofNullable(ReflectionUtils.getField(field, holder)));
  }

  /** By name, since an application need not have Spring's AOP. */
  static @Nullable Object proxiedBy(Object proxy) {
    Method getSource = ClassUtils.getMethodIfAvailable(proxy.getClass(), "getTargetSource");
    Object source =
        getSource != null && getSource.trySetAccessible()
            ? ReflectionUtils.invokeMethod(getSource, proxy)
            : null;
    return source != null && source.getClass().getSimpleName().equals("SingletonTargetSource")
        ? named("target", source)
        : null;
  }
}
