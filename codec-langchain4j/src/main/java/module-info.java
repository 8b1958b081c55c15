import dev.aitransport.langchain4j.internal.LangChain4jCodecProvider;
import dev.aitransport.spi.CodecProvider;

/** LangChain4j's events and messages on the Vercel wire. */
@SuppressWarnings("requires-transitive-automatic")
module dev.aitransport.langchain4j {
  requires transitive dev.aitransport.kit;
  requires transitive langchain4j;
  requires transitive langchain4j.core;
  requires static langchain4j.http.client;
  requires static com.google.auto.service;

  exports dev.aitransport.langchain4j;

  provides CodecProvider with
      LangChain4jCodecProvider;
}
