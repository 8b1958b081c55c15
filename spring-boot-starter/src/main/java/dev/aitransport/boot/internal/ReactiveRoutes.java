package dev.aitransport.boot.internal;

import java.security.Principal;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpCookie;
import org.springframework.web.reactive.function.BodyExtractors;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The endpoints on WebFlux. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@ConditionalOnClass(RouterFunction.class)
final class ReactiveRoutes {
  @Bean
  @ConditionalOnMissingBean(name = "aiTransportRoutes")
  RouterFunction<ServerResponse> aiTransportRoutes(Endpoints endpoints) {
    return RouterFunctions.route(
            RequestPredicates.path(endpoints.chatPath()),
            request -> invoke(endpoints, request).flatMap(ReactiveRoutes::respond))
        .andRoute(
            RequestPredicates.path(endpoints.tokenPath()),
            request -> call(request, endpoints::token).flatMap(ReactiveRoutes::respond));
  }

  private static Mono<EndpointResponse> invoke(Endpoints endpoints, ServerRequest request) {
    return DataBufferUtils.join(
            request.body(BodyExtractors.toDataBuffers()), endpoints.maxBodyBytes())
        .map(ReactiveRoutes::take)
        .defaultIfEmpty(new byte[0])
        .flatMap(body -> call(request, caller -> endpoints.invoke(caller, body)))
        .onErrorReturn(DataBufferLimitException.class, endpoints.tooLarge());
  }

  private static byte[] take(DataBuffer buffer) {
    byte[] bytes = new byte[buffer.readableByteCount()];
    DataBufferUtils.release(buffer.read(bytes));
    return bytes;
  }

  /** Calls an endpoint off the event loop, since the authoriser may block. */
  private static Mono<EndpointResponse> call(
      ServerRequest request, Function<HttpCaller, EndpointResponse> endpoint) {
    return Mono.zip(callerOf(request), ReactiveContexts.current())
        .publishOn(Schedulers.boundedElastic())
        .map(both -> both.getT2().get(() -> endpoint.apply(both.getT1())));
  }

  private static Mono<HttpCaller> callerOf(ServerRequest request) {
    return request
        .principal()
        .map(Optional::<Principal>of)
        .defaultIfEmpty(Optional.empty())
        .map(
            principal ->
                new HttpCaller(
                    request.method(),
                    principal,
                    request.headers()::firstHeader,
                    name ->
                        Optional.ofNullable(request.cookies().getFirst(name))
                            .map(HttpCookie::getValue),
                    request::queryParam));
  }

  private static Mono<ServerResponse> respond(EndpointResponse answer) {
    return ServerResponse.status(answer.status())
        .headers(answer::addHeaders)
        .bodyValue(answer.bytes());
  }
}
