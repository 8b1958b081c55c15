package dev.aitransport.vercel.internal;

import com.google.auto.service.AutoService;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecProvider;
import dev.aitransport.vercel.VercelCodec;

/** Makes {@link VercelCodec} discoverable. Not public API. */
@AutoService(CodecProvider.class)
public final class VercelCodecProvider implements CodecProvider {
  @Override
  public String name() {
    return VercelCodec.NAME;
  }

  @Override
  public Codec<?, ?, ?, ?> create() {
    return VercelCodec.create();
  }

  @Override
  public String description() {
    return "The Vercel AI SDK's UIMessage chunks, as Ably's JavaScript SDK reads and writes them";
  }
}
