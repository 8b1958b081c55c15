package dev.aitransport.examples.codec;

import com.google.auto.service.AutoService;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecProvider;

/** Offers {@link NotesCodec} under the name {@code notes}. */
@AutoService(CodecProvider.class)
public final class NotesCodecProvider implements CodecProvider {
  @Override
  public String name() {
    return "notes";
  }

  @Override
  public String description() {
    return "An example: one streamed text and its sources";
  }

  @Override
  public Codec<?, ?, ?, ?> create() {
    return new NotesCodec();
  }
}
