package dev.aitransport.tck.internal;

import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Headers;

/** The shared machinery under a codec. The kit's own tests swap in parts that are broken. */
public interface CoreFactory {
  CoreFactory REAL = new CoreFactory() {};

  default EncoderCore encoderCore(ChannelWriter channel, Headers routing, EncoderOptions options) {
    return EncoderCore.create(channel, routing, options);
  }

  default <P, M> Accumulator<P, M> accumulator(Codec<?, ?, P, M> codec) {
    return Accumulator.create(codec);
  }
}
