/** Agent and client sessions. */
module dev.aitransport.session {
  requires transitive dev.aitransport.spi;
  requires transitive java.net.http;

  exports dev.aitransport.session;
}
