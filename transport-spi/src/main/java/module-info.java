import dev.aitransport.spi.CodecProvider;

/** The codec and channel interfaces, and the cores that every codec shares. */
@SuppressWarnings("module") // The modules named below are built after this one.
module dev.aitransport.spi {
  requires transitive com.fasterxml.jackson.databind;
  requires transitive org.jspecify;

  exports dev.aitransport.spi;
  exports dev.aitransport.spi.internal to
      dev.aitransport.ably,
      dev.aitransport.boot,
      dev.aitransport.kit,
      dev.aitransport.local,
      dev.aitransport.memory,
      dev.aitransport.session,
      dev.aitransport.tck,
      dev.aitransport.vercel;

  uses CodecProvider;
}
