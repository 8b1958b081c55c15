package dev.aitransport.spi;

/** A listener or timer that can be withdrawn. */
@FunctionalInterface
public interface Registration extends AutoCloseable {
  /** Withdraws it. Further calls do nothing. */
  @Override
  void close();
}
