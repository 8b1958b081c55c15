package dev.aitransport.tck;

import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoded;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.DecoderCore;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.Utf8;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.tck.ReferenceCodec.Event;
import dev.aitransport.tck.ReferenceCodec.Piece;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The reference codec, each time with one fault that an author might make. */
final class BrokenCodecs {
  private BrokenCodecs() {}

  static class DropsBlankDeltas extends ReferenceCodec {
    @Override
    void write(EncoderCore core, Event event) {
      if (!(event instanceof Delta delta && delta.text().isBlank())) {
        super.write(core, event);
      }
    }
  }

  static class RepliesWithTextOnly extends ReferenceCodec {
    @Override
    public Optional<List<Event>> createReply(List<Piece> message) {
      return super.createReply(message.stream().filter(p -> p.kind().equals("text")).toList());
    }
  }

  static class InventsNoOpening extends ReferenceCodec {
    @Override
    public Decoder<List<Piece>, Event> createDecoder() {
      return new DecoderCore<>(
          new Hooks() {
            @Override
            public List<Event> start(Received at) {
              return super.start(at).stream().filter(Open.class::isInstance).toList();
            }
          });
    }
  }

  static class IgnoresStreamsThatItMeetsMidway extends ReferenceCodec {
    @Override
    public Decoder<List<Piece>, Event> createDecoder() {
      Decoder<List<Piece>, Event> real = super.createDecoder();
      Set<String> created = new HashSet<>();
      return message -> {
        if (message.action() == Action.CREATE) {
          created.add(message.serial());
        }
        return created.contains(message.serial()) ? real.decode(message) : outputs(List.of());
      };
    }
  }

  static class DecodesAppendsTwice extends ReferenceCodec {
    @Override
    public Decoder<List<Piece>, Event> createDecoder() {
      Decoder<List<Piece>, Event> real = super.createDecoder();
      return message ->
          message.action() == Action.APPEND && !WireNames.isClosed(message.extras())
              ? rawDelta(real, message)
              : real.decode(message);
    }
  }

  /** Only the first append of a stream normally arrives as an update, so this mostly works. */
  static class TakesAnUpdateForADelta extends ReferenceCodec {
    @Override
    public Decoder<List<Piece>, Event> createDecoder() {
      Decoder<List<Piece>, Event> real = super.createDecoder();
      Set<String> known = new HashSet<>();
      return message ->
          !known.add(message.serial()) && message.action() == Action.UPDATE
              ? rawDelta(real, message)
              : real.decode(message);
    }
  }

  static class EncodesEachDeltaAlone extends ReferenceCodec {
    @Override
    void write(EncoderCore core, Event event) {
      super.write(
          core,
          event instanceof Delta delta
              ? new Delta(delta.id(), Utf8.wellFormed(delta.text()))
              : event);
    }
  }

  static class GrowsTheLastPart extends ReferenceCodec {
    @Override
    public Map<String, List<Piece>> foldOutput(
        Map<String, List<Piece>> all, Event event, String id) {
      if (event instanceof Delta delta) {
        List<Piece> pieces = all.get(id);
        return super.foldOutput(
            all, new Delta(pieces.get(pieces.size() - 1).id(), delta.text()), id);
      }
      return super.foldOutput(all, event, id);
    }
  }

  static class FoldsIntoTheFirstMessage extends ReferenceCodec {
    @Override
    public Map<String, List<Piece>> foldOutput(
        Map<String, List<Piece>> all, Event event, String id) {
      return super.foldOutput(all, event, all.keySet().stream().findFirst().orElse(id));
    }
  }

  /** Has an encoder of its own, so that a subclass can get one of its methods wrong. */
  abstract static class WithOwnEncoder extends ReferenceCodec {
    void onCancel(EncoderCore core, List<String> started) {
      core.cancelAllStreams();
    }

    void afterClose(Runnable write) {
      write.run();
    }

    @Override
    public Encoder<List<Piece>, Event> createEncoder(EncoderCore core) {
      List<String> started = new ArrayList<>();
      return new Encoder<>() {
        private Consumer<Runnable> gate = Runnable::run;

        @Override
        public void publishInput(List<Piece> input) {
          send(core, input);
        }

        @Override
        public void publishOutput(Event event) {
          if (event instanceof Open open) {
            started.add(open.piece().id());
          }
          gate.accept(() -> write(core, event));
        }

        @Override
        public void cancel() {
          onCancel(core, started);
        }

        @Override
        public CompletableFuture<Void> close() {
          gate = WithOwnEncoder.this::afterClose;
          return core.close();
        }
      };
    }
  }

  static class NeverClosesOnCancel extends WithOwnEncoder {
    @Override
    void onCancel(EncoderCore core, List<String> started) {}
  }

  static class CompletesOnCancel extends WithOwnEncoder {
    @Override
    void onCancel(EncoderCore core, List<String> started) {
      started.stream().filter(core::isOpen).forEach(core::closeStream);
    }
  }

  static class DropsWritesAfterTheClose extends WithOwnEncoder {
    @Override
    void afterClose(Runnable write) {}
  }

  static class PublishesPartsOneByOne extends ReferenceCodec {
    @Override
    void send(EncoderCore core, List<Piece> input) {
      input.forEach(piece -> super.send(core, List.of(piece)));
    }
  }

  static class TrustsOutputsFromClients extends ReferenceCodec {
    @Override
    public Decoder<List<Piece>, Event> createDecoder() {
      Decoder<List<Piece>, Event> real = super.createDecoder();
      return message ->
          "done".equals(message.extras().codec().get("kind"))
              ? outputs(List.of(new Done()))
              : real.decode(message);
    }
  }

  static class SendsNoNames extends ReferenceCodec {
    @Override
    Payload fill(Payload payload, Piece piece) {
      return super.fill(payload, piece).withHeader("name", payload.isInput() ? null : piece.name());
    }
  }

  static class FoldsNoResults extends ReferenceCodec {
    @Override
    public Map<String, List<Piece>> foldInput(
        Map<String, List<Piece>> all, List<Piece> input, String id) {
      return input.get(0).kind().equals("result") ? all : super.foldInput(all, input, id);
    }
  }

  static class UsesATransportHeadersName extends ReferenceCodec {
    @Override
    Payload fill(Payload payload, Piece piece) {
      return super.fill(payload, piece).withHeader("status", "ok");
    }
  }

  static class ShowsUnknownKinds extends ReferenceCodec {
    @Override
    public Decoder<List<Piece>, Event> createDecoder() {
      return new DecoderCore<>(
          new Hooks() {
            @Override
            public List<Event> discreteOutput(Received at) {
              return Set.of("begin", "done").contains(at.kind())
                  ? super.discreteOutput(at)
                  : List.of(new Whole(pieceOf(at)));
            }
          });
    }
  }

  static class ThrowsWithoutAHeader extends ReferenceCodec {
    @Override
    public Map<String, List<Piece>> foldOutput(
        Map<String, List<Piece>> all, Event event, String id) {
      if (event instanceof Open open && open.piece().id().isEmpty()) {
        throw new IllegalStateException("no id");
      }
      return super.foldOutput(all, event, id);
    }
  }

  static class HandsOutItsOwnLists extends ReferenceCodec {
    @Override
    public List<CodecMessage<List<Piece>>> getMessages(Map<String, List<Piece>> all) {
      return all.keySet().stream().map(id -> new CodecMessage<>(id, all.get(id))).toList();
    }
  }

  private static Decoded<List<Piece>, Event> rawDelta(
      Decoder<List<Piece>, Event> real, WireMessage message) {
    real.decode(message);
    return outputs(
        List.of(new ReferenceCodec.Delta(message.extras().codec().get("id"), message.text())));
  }

  private static Decoded<List<Piece>, Event> outputs(List<Event> events) {
    return new Decoded<>(List.of(), events, false);
  }
}
