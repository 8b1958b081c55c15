package dev.aitransport.boot.internal;

import dev.aitransport.session.Agent;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Metrics;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** Metrics and health. It names none of Actuator's classes, since Boot 4 moved them. */
@Configuration(proxyBeanMethods = false)
@Import(HealthRegistrar.class)
public final class MonitoringConfiguration {
  @Bean
  HealthCheck aiTransportHealthCheck(
      Channels channels, Agent agent, AblyAccess access, AiTransportProperties properties) {
    return new HealthCheck(channels, agent, properties.health().channel(), access.local());
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterRegistry.class)
  static final class Micrometer {
    @Bean
    @ConditionalOnMissingBean
    Metrics aiTransportMetrics(ObjectProvider<MeterRegistry> registries) {
      MeterRegistry registry = registries.getIfUnique();
      return registry == null ? Metrics.NONE : new MicrometerMetrics(registry);
    }

    /** Not a MeterBinder, which the registry would need before the agent that needs it. */
    @Bean
    SmartInitializingSingleton aiTransportGauge(
        ObjectProvider<MeterRegistry> registries, Agent agent) {
      return () ->
          registries.ifUnique(
              registry ->
                  registry.gauge(
                      MicrometerMetrics.PREFIX + "invocations.active",
                      agent,
                      Agent::activeInvocations));
    }
  }
}
