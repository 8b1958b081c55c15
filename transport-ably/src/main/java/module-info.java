/**
 * Channels on Ably. Leave ably-java on the class path: two of its jars share a package, so they
 * cannot be modules.
 */
module dev.aitransport.ably {
  requires transitive dev.aitransport.spi;

  exports dev.aitransport.ably;
}
