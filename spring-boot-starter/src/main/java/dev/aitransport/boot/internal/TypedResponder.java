package dev.aitransport.boot.internal;

import dev.aitransport.session.Agent;
import dev.aitransport.session.Responder;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.internal.Require;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** A responder with its type arguments, so that a wrong codec fails the start and not a reply. */
record TypedResponder(Responder<?, ?> responder, ResolvableType type) {
  static <O, M> TypedResponder of(Class<O> output, Class<M> message, Responder<O, M> responder) {
    return new TypedResponder(
        responder, ResolvableType.forClassWithGenerics(Responder.class, output, message));
  }

  /** Returns false only if the two are known to disagree. */
  boolean fits(Codec<?, ?, ?, ?> codec) {
    ResolvableType offered = ResolvableType.forClass(Codec.class, codec.getClass());
    return accepts(offered.resolveGeneric(1), type.resolveGeneric(0))
        && accepts(type.resolveGeneric(1), offered.resolveGeneric(3));
  }

  private static boolean accepts(@Nullable Class<?> wanted, @Nullable Class<?> given) {
    return wanted == null || given == null || wanted.isAssignableFrom(given);
  }

  @SuppressWarnings("unchecked") // As far as the types are known, they are checked first.
  <O, M> Agent toAgent(Channels channels, Codec<?, O, ?, M> codec, SessionOptions options) {
    Require.that(
        fits(codec),
        "The codec %s does not fit a %s. Correct ai-transport.codec or the Codec bean."
            .formatted(codec.getClass().getSimpleName(), type));
    return Agent.create(channels, codec, options, (Responder<O, M>) responder);
  }
}
