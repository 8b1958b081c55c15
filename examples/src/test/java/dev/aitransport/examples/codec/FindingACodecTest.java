package dev.aitransport.examples.codec;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import java.util.List;
import org.junit.jupiter.api.Test;

class FindingACodecTest {
  @Test
  void findsTheExampleByName() {
    List<Codecs.Entry> onOffer = Codecs.list();
    Codec<?, ?, ?, ?> any = Codecs.load("notes");
    NotesCodec typed = Codecs.load("notes", NotesCodec.class);

    assertThat(onOffer).extracting(Codecs.Entry::name).contains("notes");
    assertThat(typed.createTextMessage("Hi").text()).isEqualTo("Hi");
    assertThat(asJson(any, "Hi"))
        .hasToString("{\"author\":\"user\",\"text\":\"Hi\",\"sources\":[]}");
  }

  private static <M> JsonNode asJson(Codec<?, ?, ?, M> codec, String text) {
    return codec.toJson(codec.createTextMessage(text));
  }
}
