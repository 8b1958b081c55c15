package dev.aitransport.boot.internal;

import jakarta.servlet.http.Cookie;
import java.io.IOException;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/** The endpoints on Spring MVC. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(RouterFunction.class)
final class ServletRoutes {
  @Bean
  @ConditionalOnMissingBean(name = "aiTransportRoutes")
  RouterFunction<ServerResponse> aiTransportRoutes(Endpoints endpoints) {
    return RouterFunctions.route(
            RequestPredicates.path(endpoints.chatPath()),
            request -> respond(invoke(endpoints, request)))
        .andRoute(
            RequestPredicates.path(endpoints.tokenPath()),
            request -> respond(endpoints.token(callerOf(request))));
  }

  private static EndpointResponse invoke(Endpoints endpoints, ServerRequest request)
      throws IOException {
    int limit = endpoints.maxBodyBytes();
    byte[] body = request.servletRequest().getInputStream().readNBytes(limit + 1);
    return body.length > limit ? endpoints.tooLarge() : endpoints.invoke(callerOf(request), body);
  }

  private static HttpCaller callerOf(ServerRequest request) {
    return new HttpCaller(
        request.method(),
        request.principal(),
        request.servletRequest()::getHeader,
        name -> Optional.ofNullable(request.cookies().getFirst(name)).map(Cookie::getValue),
        request::param);
  }

  private static ServerResponse respond(EndpointResponse answer) {
    return ServerResponse.status(answer.status()).headers(answer::addHeaders).body(answer.bytes());
  }
}
