/** A local server for Ably's protocol, for development and tests. */
module dev.aitransport.local {
  requires transitive dev.aitransport.memory;
  requires io.netty.buffer;
  requires io.netty.codec;
  requires io.netty.codec.http;
  requires io.netty.common;
  requires io.netty.handler;
  requires io.netty.transport;
  requires msgpack.core;

  exports dev.aitransport.local;
}
