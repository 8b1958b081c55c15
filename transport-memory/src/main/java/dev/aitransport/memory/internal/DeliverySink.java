package dev.aitransport.memory.internal;

import dev.aitransport.spi.TransportException;

/** The reading end of an attachment. It is called one call at a time and under no lock. */
public interface DeliverySink {
  /** Comes first. History up to the point and the deliveries that follow are the whole channel. */
  void onAttached(String point, boolean resumed);

  void onEntry(ProtocolDelivery entry);

  void onDiscontinuity(String point);

  void onFailure(TransportException cause);
}
