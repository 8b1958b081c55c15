package dev.aitransport.langchain4j.internal;

import com.google.auto.service.AutoService;
import dev.aitransport.langchain4j.LangChain4jCodec;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecProvider;
import java.util.List;

/** Makes the codec discoverable, even where LangChain4j is missing. */
@AutoService(CodecProvider.class)
public final class LangChain4jCodecProvider implements CodecProvider {
  @Override
  public String name() {
    return LangChain4jCodec.NAME;
  }

  @Override
  public Codec<?, ?, ?, ?> create() {
    return LangChain4jCodec.create();
  }

  @Override
  public String description() {
    return "LangChain4j's streaming events and ChatMessages, on the Vercel wire";
  }

  @Override
  public List<String> requiredDependencies() {
    return List.of("dev.langchain4j:langchain4j:1.24.0");
  }
}
