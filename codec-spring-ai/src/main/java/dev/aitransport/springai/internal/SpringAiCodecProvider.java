package dev.aitransport.springai.internal;

import com.google.auto.service.AutoService;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecProvider;
import dev.aitransport.springai.SpringAiCodec;
import java.util.List;

/** Offers the codec by name. Only {@link #create} loads any of Spring AI. */
@AutoService(CodecProvider.class)
public final class SpringAiCodecProvider implements CodecProvider {
  @Override
  public String name() {
    return SpringAiCodec.NAME;
  }

  @Override
  public Codec<?, ?, ?, ?> create() {
    return SpringAiCodec.create();
  }

  @Override
  public String description() {
    return "Spring AI responses and messages on the Vercel wire";
  }

  @Override
  public List<String> requiredDependencies() {
    return List.of(
        "org.springframework.ai:spring-ai-model", "org.springframework.ai:spring-ai-client-chat");
  }
}
