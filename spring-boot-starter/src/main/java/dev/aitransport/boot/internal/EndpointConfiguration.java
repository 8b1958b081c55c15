package dev.aitransport.boot.internal;

import dev.aitransport.ably.AblyTokens;
import dev.aitransport.boot.ChannelAuthorizer;
import dev.aitransport.session.Agent;
import io.micrometer.observation.ObservationRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The invocation and token endpoints, on the web stack that the application has. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication
@ConditionalOnProperty(name = "ai-transport.endpoints.enabled", matchIfMissing = true)
@Import({ServletRoutes.class, ReactiveRoutes.class})
public final class EndpointConfiguration {
  private static final Log LOG = LogFactory.getLog(EndpointConfiguration.class);

  @Bean
  Endpoints aiTransportEndpoints(
      Agent agent,
      ObjectProvider<ChannelAuthorizer> authorizers,
      ObjectProvider<AblyTokens> tokens,
      AiTransportProperties properties,
      ObjectProvider<ObservationRegistry> observations,
      BeanFactory beans) {
    ChannelAuthorizer authorizer = authorizers.getIfAvailable();
    if (authorizer == null && properties.development().enabled() && ownsAblyBeans(beans)) {
      authorizer = Endpoints.ANYONE;
    } else if (authorizer == null) {
      LOG.warn(
          "There is no ChannelAuthorizer bean, so AI Transport's endpoints refuse every caller");
    }
    Agent aware =
        beans.containsBean(AgentConfiguration.AGENT)
            ? agent
            : new CallerAwareAgent(agent, observations);
    return new Endpoints(aware, authorizer, tokens.getIfAvailable(), properties);
  }

  /** The application's own channels or tokens may lead to the real service, in any mode. */
  private static boolean ownsAblyBeans(BeanFactory beans) {
    return beans.containsBean(AblyConfiguration.CHANNELS)
        && beans.containsBean(AblyConfiguration.TOKENS);
  }
}
