package dev.aitransport.tck;

import dev.aitransport.spi.Codec;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitrary;

/**
 * What the kit must know about a codec. The kit makes up replies in neutral terms; the fixture says
 * which of the codec's outputs tell each step, and what content the codec's messages hold.
 *
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 * @param <TMessage> what a conversation is made of
 */
public interface CodecFixture<TInput, TOutput, TMessage> {
  /** Returns the name that the codec's provider is found by. */
  String name();

  /** Returns the codec. The kit compares readers by {@link Codec#toJson}. */
  Codec<TInput, TOutput, ?, TMessage> codec();

  /** Returns what the codec can do besides text. Rules that need more are skipped. */
  default Set<Capability> capabilities() {
    return Set.of();
  }

  /** Returns the outputs that an agent streams for one step of a reply: none, one or several. */
  List<TOutput> outputsOf(Step step);

  /** Tells {@code content} what a user's or an agent's message holds, in order. */
  void read(TMessage message, Content content);

  /** Generates replies. The default uses every part that the capabilities allow. */
  default Arbitrary<Reply> replies() {
    return Reply.using(capabilities());
  }

  /** Generates user messages. Override it if a message can have several parts. */
  default Arbitrary<TMessage> userMessages() {
    return Reply.texts().filter(text -> !text.isBlank()).map(codec()::createTextMessage);
  }
}
