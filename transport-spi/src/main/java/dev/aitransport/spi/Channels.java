package dev.aitransport.spi;

/** A source of channels, such as an Ably client. */
@FunctionalInterface
public interface Channels {
  /** Returns a new handle on the named channel, without any I/O. The caller closes it. */
  Channel open(String name);
}
