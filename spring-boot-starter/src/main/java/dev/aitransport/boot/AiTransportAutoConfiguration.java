package dev.aitransport.boot;

import dev.aitransport.boot.internal.AblyConfiguration;
import dev.aitransport.boot.internal.AgentConfiguration;
import dev.aitransport.boot.internal.AiTransportProperties;
import dev.aitransport.boot.internal.EndpointConfiguration;
import dev.aitransport.boot.internal.MonitoringConfiguration;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Import;

/**
 * Builds an agent from the {@code ai-transport} properties and the application's model bean. Each
 * bean that it defines gives way to the application's own.
 */
@AutoConfiguration
@ConditionalOnProperty(name = "ai-transport.enabled", matchIfMissing = true)
@EnableConfigurationProperties(AiTransportProperties.class)
@Import({
  AblyConfiguration.class,
  AgentConfiguration.class,
  EndpointConfiguration.class,
  MonitoringConfiguration.class
})
public final class AiTransportAutoConfiguration {
  AiTransportAutoConfiguration() {}
}
