package dev.aitransport.tck;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.EncoderOptions;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.internal.CoreFactory;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;

/** The real cores, each with one fault put in. */
final class BrokenCores {
  private BrokenCores() {}

  /** Reports a failed append as a success, so that nothing repairs it. */
  static CoreFactory swallowsFailures() {
    return writing(
        (channel, append) ->
            channel.append(append.serial(), append.change()).exceptionally(e -> null),
        BrokenCores::update);
  }

  /** Empties the message before it writes the whole text again. The end result is right. */
  static CoreFactory clearsBeforeRepairing() {
    return writing(
        (channel, append) -> channel.append(append.serial(), append.change()),
        (channel, repair) ->
            update(channel, repair.with("", repair.change().extras()))
                .exceptionally(e -> null)
                .thenCompose(cleared -> update(channel, repair)));
  }

  /** Sends only the stream's state with an append, as Ably's own documentation shows it. */
  static CoreFactory dropsCodecHeadersFromAppends() {
    return writing(
        (channel, append) -> {
          Extras bare = Extras.of(append.change().extras().transport(), Headers.EMPTY);
          return channel.append(
              append.serial(), append.with(append.change().data().asText(), bare).change());
        },
        BrokenCores::update);
  }

  /** Ignores the size limit's second message, as a reader that cannot join a long stream would. */
  static CoreFactory dropsContinuations() {
    return reading((seen, next) -> next.extras().transport().get(WireNames.SEGMENT) == null);
  }

  /** Takes only what is newer than everything it has, so that late history is lost. */
  static CoreFactory ignoresEarlierSerials() {
    return reading(
        (seen, next) ->
            seen.stream().anyMatch(m -> m.serial().equals(next.serial()))
                || seen.stream().allMatch(m -> m.serial().compareTo(next.serial()) < 0));
  }

  /** Ignores changes to a closed stream, as the JavaScript SDK does. */
  static CoreFactory ignoresChangesAfterTheClose() {
    return reading(
        (seen, next) ->
            seen.stream()
                .noneMatch(
                    m -> m.serial().equals(next.serial()) && WireNames.isClosed(m.extras())));
  }

  static CoreFactory ignoresDeletes() {
    return reading((seen, next) -> next.action() != Action.DELETE);
  }

  private record Change(String serial, OutgoingMessage change) {
    Change with(String text, Extras extras) {
      return new Change(serial, new OutgoingMessage(change.name(), TextNode.valueOf(text), extras));
    }
  }

  private interface Writing extends BiFunction<ChannelWriter, Change, CompletableFuture<Void>> {}

  private static CompletableFuture<Void> update(ChannelWriter channel, Change update) {
    return channel.update(update.serial(), update.change());
  }

  private static CoreFactory writing(Writing appends, Writing updates) {
    return new CoreFactory() {
      @Override
      public EncoderCore encoderCore(ChannelWriter real, Headers routing, EncoderOptions options) {
        ChannelWriter broken =
            new ChannelWriter() {
              @Override
              public CompletableFuture<List<String>> publish(List<OutgoingMessage> messages) {
                return real.publish(messages);
              }

              @Override
              public CompletableFuture<Void> append(String serial, OutgoingMessage change) {
                return appends.apply(real, new Change(serial, change));
              }

              @Override
              public CompletableFuture<Void> update(String serial, OutgoingMessage change) {
                return updates.apply(real, new Change(serial, change));
              }
            };
        return EncoderCore.create(broken, routing, options);
      }
    };
  }

  private static CoreFactory reading(BiPredicate<List<WireMessage>, WireMessage> admits) {
    return new CoreFactory() {
      @Override
      @SuppressWarnings("unchecked") // The proxy only passes calls on.
      public <P, M> Accumulator<P, M> accumulator(Codec<?, ?, P, M> codec) {
        Accumulator<P, M> real = Accumulator.create(codec);
        List<WireMessage> seen = new ArrayList<>();
        return (Accumulator<P, M>)
            Proxy.newProxyInstance(
                Accumulator.class.getClassLoader(),
                new Class<?>[] {Accumulator.class},
                (proxy, method, arguments) -> {
                  if (arguments != null && arguments[0] instanceof WireMessage next) {
                    if (!admits.test(seen, next)) {
                      return null;
                    }
                    seen.add(next);
                  }
                  return method.invoke(real, arguments);
                });
      }
    };
  }
}
