package dev.aitransport.boot.internal;

import dev.aitransport.spi.TransportException;
import java.util.Objects;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.NoUniqueBeanDefinitionException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** Looks up the application's beans, also those of types that may not be on the class path. */
record Beans(ConfigurableListableBeanFactory factory) {
  ClassLoader loader() {
    return Objects.requireNonNullElse(factory.getBeanClassLoader(), Beans.class.getClassLoader());
  }

  boolean hasClass(String name) {
    return ClassUtils.isPresent(name, loader());
  }

  boolean has(String className) {
    return hasClass(className) && has(ClassUtils.resolveClassName(className, loader()));
  }

  boolean has(Class<?> type) {
    return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(factory, type).length > 0;
  }

  /** Returns the only or the primary bean of a type. */
  <T> T one(Class<T> type) {
    try {
      return factory.getBean(type);
    } catch (NoUniqueBeanDefinitionException several) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT,
          "There are several %s beans: %s. Mark the agent's one @Primary."
              .formatted(type.getSimpleName(), several.getBeanNamesFound()));
    }
  }

  /** Returns the type of {@link #one} as it was declared, since a lambda has no type arguments. */
  ResolvableType declaredType(Class<?> type) {
    String name = factory.resolveNamedBean(type).getBeanName();
    ResolvableType declared =
        factory.containsBeanDefinition(name)
            ? factory.getMergedBeanDefinition(name).getResolvableType().as(type)
            : ResolvableType.NONE;
    return declared.resolve() == null ? ResolvableType.forInstance(one(type)).as(type) : declared;
  }
}
