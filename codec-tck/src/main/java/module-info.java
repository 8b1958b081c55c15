/** The rules of a codec, as properties that its author inherits. */
module dev.aitransport.tck {
  requires transitive dev.aitransport.spi;
  requires transitive net.jqwik.api;
  requires dev.aitransport.memory;

  exports dev.aitransport.tck;

  opens dev.aitransport.tck;
}
