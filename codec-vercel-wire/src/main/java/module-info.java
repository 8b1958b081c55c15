import dev.aitransport.spi.CodecProvider;
import dev.aitransport.vercel.internal.VercelCodecProvider;

/** The AI SDK's chunks and messages. */
module dev.aitransport.vercel {
  requires transitive dev.aitransport.spi;
  requires static com.google.auto.service;

  exports dev.aitransport.vercel;

  opens dev.aitransport.vercel to
      com.fasterxml.jackson.databind;

  provides CodecProvider with
      VercelCodecProvider;
}
