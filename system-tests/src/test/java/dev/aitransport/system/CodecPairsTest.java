package dev.aitransport.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.langchain4j.LangChain4jTckTest;
import dev.aitransport.spi.Codecs;
import dev.aitransport.springai.SpringAiTckTest;
import dev.aitransport.tck.Capability;
import dev.aitransport.tck.CodecTck;
import dev.aitransport.tck.Reply;
import dev.aitransport.vercel.VercelTckTest;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.FixedSeedMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** The shipped codecs share one wire, so each reads what any of them wrote. */
class CodecPairsTest {
  private final List<CodecTck<?, ?, ?>> shipped =
      List.of(new LangChain4jTckTest(), new SpringAiTckTest(), new VercelTckTest());

  @Property(tries = 150, seed = "1", whenFixedSeed = FixedSeedMode.ALLOW)
  void everyCodecReadsEveryCodec(@ForAll("replies") Reply reply) {
    for (CodecTck<?, ?, ?> writer : shipped) {
      for (CodecTck<?, ?, ?> reader : shipped) {
        reader.assertReads(writer, reply);
      }
    }
  }

  @Example
  void theseAreAllTheCodecsThatDiscoveryFinds() {
    assertThat(Codecs.list())
        .extracting(Codecs.Entry::name)
        .containsExactlyElementsOf(shipped.stream().map(CodecTck::name).toList());
  }

  @Provide
  Arbitrary<Reply> replies() {
    return Reply.using(
        Set.of(Capability.REASONING, Capability.TOOL_CALLS, Capability.TOOL_RESULTS));
  }
}
