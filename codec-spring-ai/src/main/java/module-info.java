import dev.aitransport.spi.CodecProvider;
import dev.aitransport.springai.internal.SpringAiCodecProvider;

/** Spring AI's responses and messages on the Vercel wire. */
@SuppressWarnings("requires-transitive-automatic")
module dev.aitransport.springai {
  requires transitive dev.aitransport.kit;
  requires transitive spring.ai.client.chat;
  requires transitive spring.ai.model;
  requires micrometer.observation;
  requires org.reactivestreams;
  requires reactor.core;
  requires spring.ai.commons;
  requires spring.beans;
  requires spring.core;
  requires static com.google.auto.service;
  requires static okhttp3;
  requires static okio;
  requires static spring.web;
  requires static spring.webflux;

  exports dev.aitransport.springai;

  provides CodecProvider with
      SpringAiCodecProvider;
}
