package dev.aitransport.langchain4j.internal;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** Reaches the fields of LangChain4j's objects, where it offers no seam. */
final class Fields {
  private Fields() {}

  static Field named(Class<?> type, String name) throws ReflectiveOperationException {
    return opened(type.getDeclaredField(name));
  }

  /** Returns the instance fields of a class, inherited ones included. */
  static List<Field> of(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          fields.add(field);
        }
      }
    }
    return fields;
  }

  /** Gives {@code copy} the value of each field of {@code original}. */
  static <T> void copy(T original, T copy) throws ReflectiveOperationException {
    for (Field field : of(original.getClass())) {
      opened(field).set(copy, field.get(original));
    }
  }

  private static Field opened(Field field) throws IllegalAccessException {
    if (!field.trySetAccessible()) {
      throw new IllegalAccessException(field + " is in a package that is not open");
    }
    return field;
  }
}
