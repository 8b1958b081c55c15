package dev.aitransport.boot.internal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ClassUtils;

/**
 * Adds Actuator's {@code HealthIndicator} by reflection. Boot 4 moved that interface to another
 * package, and no compiler sees both versions at once.
 */
final class HealthRegistrar implements ImportBeanDefinitionRegistrar {
  private static final String BEAN = "aiTransportHealthIndicator";
  private static final List<String> INTERFACES =
      List.of(
          "org.springframework.boot.health.contributor.HealthIndicator",
          "org.springframework.boot.actuate.health.HealthIndicator");

  private final Environment settings;
  private final BeanFactory beans;
  private final ClassLoader loader;

  HealthRegistrar(Environment settings, BeanFactory beans, ClassLoader loader) {
    this.settings = settings;
    this.beans = beans;
    this.loader = loader;
  }

  @Override
  public void registerBeanDefinitions(
      AnnotationMetadata importer, BeanDefinitionRegistry registry) {
    if (!isOn("ai-transport", isOn("defaults", true)) || registry.containsBeanDefinition(BEAN)) {
      return;
    }
    INTERFACES.stream()
        .filter(name -> ClassUtils.isPresent(name, loader))
        .findFirst()
        .map(name -> definition(ClassUtils.resolveClassName(name, loader)))
        .ifPresent(definition -> registry.registerBeanDefinition(BEAN, definition));
  }

  private boolean isOn(String indicator, boolean otherwise) {
    String property = "management.health." + indicator + ".enabled";
    return settings.getProperty(property, Boolean.class, otherwise);
  }

  private <T> RootBeanDefinition definition(Class<T> type) {
    return new RootBeanDefinition(
        type, () -> type.cast(Proxy.newProxyInstance(loader, new Class<?>[] {type}, this::invoke)));
  }

  @SuppressWarnings("ReferenceEquality") // A proxy is equal only to itself.
  private Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    if (method.isDefault()) {
      return InvocationHandler.invokeDefault(proxy, method, arguments);
    }
    return switch (method.getName()) {
      case "equals" -> proxy == arguments[0];
      case "hashCode" -> System.identityHashCode(proxy);
      case "toString" -> BEAN;
      default -> health(method.getReturnType());
    };
  }

  private Object health(Class<?> health) throws ReflectiveOperationException {
    HealthCheck.Result result = beans.getBean(HealthCheck.class).run();
    Object builder = health.getMethod("status", String.class).invoke(null, result.status());
    builder.getClass().getMethod("withDetails", Map.class).invoke(builder, result.details());
    return builder.getClass().getMethod("build").invoke(builder);
  }
}
