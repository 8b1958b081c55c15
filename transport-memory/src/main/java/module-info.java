/** Channels in memory, for tests. */
@SuppressWarnings("module") // The local server is built after this one.
module dev.aitransport.memory {
  requires transitive dev.aitransport.spi;

  exports dev.aitransport.memory;
  exports dev.aitransport.memory.internal to
      dev.aitransport.local;
}
