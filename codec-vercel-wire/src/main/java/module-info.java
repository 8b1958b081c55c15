import dev.aitransport.spi.CodecProvider;
import dev.aitransport.vercel.internal.VercelCodecProvider;

/** The AI SDK's chunks and messages, and the tool loop of the framework codecs. */
@SuppressWarnings("module") // The framework codecs are built after this one.
module dev.aitransport.vercel {
  requires transitive dev.aitransport.spi;
  requires static com.google.auto.service;

  exports dev.aitransport.vercel;
  exports dev.aitransport.vercel.tools;
  exports dev.aitransport.vercel.tools.internal to
      com.fasterxml.jackson.databind,
      dev.aitransport.langchain4j,
      dev.aitransport.springai;

  opens dev.aitransport.vercel to
      com.fasterxml.jackson.databind;

  provides CodecProvider with
      VercelCodecProvider;
}
