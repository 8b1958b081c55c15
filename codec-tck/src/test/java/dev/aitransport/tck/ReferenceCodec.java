package dev.aitransport.tck;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.auto.service.AutoService;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.CodecProvider;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.DecoderCore;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.LifecycleTracker;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.Terminal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A correct codec with every capability, for the kit's own tests to break by overriding. */
public class ReferenceCodec
    implements Codec<
        List<ReferenceCodec.Piece>,
        ReferenceCodec.Event,
        Map<String, List<ReferenceCodec.Piece>>,
        List<ReferenceCodec.Piece>> {
  private static final Set<String> STREAMED = Set.of("text", "reasoning", "call");
  private static final Set<String> WHOLE = Set.of("text", "reasoning", "call", "link", "result");
  private static final Set<String> SENT = Set.of("text", "link", "result", "error", "approval");

  public record Piece(String kind, String id, String name, String text) {}

  public sealed interface Event {}

  record Begin() implements Event {}

  record Open(Piece piece) implements Event {}

  record Delta(String id, String text) implements Event {}

  record Close(String id) implements Event {}

  record Whole(Piece piece) implements Event {}

  record Done() implements Event {}

  @AutoService(CodecProvider.class)
  public static final class Provider implements CodecProvider {
    @Override
    public String name() {
      return "reference";
    }

    @Override
    public Codec<?, ?, ?, ?> create() {
      return new ReferenceCodec();
    }
  }

  @Override
  public Map<String, List<Piece>> init() {
    return new LinkedHashMap<>();
  }

  @Override
  public Map<String, List<Piece>> foldInput(
      Map<String, List<Piece>> all, List<Piece> input, String id) {
    all.computeIfAbsent(id, unused -> new ArrayList<>()).addAll(input);
    return all;
  }

  @Override
  public Map<String, List<Piece>> foldOutput(Map<String, List<Piece>> all, Event event, String id) {
    List<Piece> pieces = all.computeIfAbsent(id, unused -> new ArrayList<>());
    if (event instanceof Open open) {
      pieces.add(open.piece());
    } else if (event instanceof Whole whole) {
      pieces.add(whole.piece());
    } else if (event instanceof Delta delta) {
      int at = pieces.stream().map(Piece::id).toList().lastIndexOf(delta.id());
      Piece old = pieces.get(at);
      pieces.set(at, new Piece(old.kind(), old.id(), old.name(), old.text() + delta.text()));
    }
    return all;
  }

  @Override
  public List<CodecMessage<List<Piece>>> getMessages(Map<String, List<Piece>> all) {
    return all.entrySet().stream()
        .map(entry -> new CodecMessage<>(entry.getKey(), List.copyOf(entry.getValue())))
        .toList();
  }

  @Override
  public Encoder<List<Piece>, Event> createEncoder(EncoderCore core) {
    return Encoder.of(core, input -> send(core, input), event -> write(core, event));
  }

  void send(EncoderCore core, List<Piece> input) {
    core.publishDiscreteBatch(
        input.stream().map(piece -> fill(Payload.input(piece.kind()), piece)).toList());
  }

  void write(EncoderCore core, Event event) {
    if (event instanceof Open open) {
      core.startStream(open.piece().id(), fill(Payload.output(open.piece().kind()), open.piece()));
    } else if (event instanceof Delta delta) {
      core.appendStream(delta.id(), delta.text());
    } else if (event instanceof Close close) {
      core.closeStream(close.id());
    } else if (event instanceof Whole whole) {
      core.publishDiscrete(fill(Payload.output(whole.piece().kind()), whole.piece()));
    } else {
      core.publishDiscrete(Payload.output(event instanceof Begin ? "begin" : "done"));
    }
  }

  Payload fill(Payload payload, Piece piece) {
    return payload
        .withHeader("id", piece.id())
        .withHeader("name", piece.name())
        .withText(piece.text());
  }

  Piece pieceOf(Received at) {
    Headers headers = at.headers();
    return new Piece(
        at.kind(), headers.getOrDefault("id", ""), headers.getOrDefault("name", ""), at.text());
  }

  @Override
  public Decoder<List<Piece>, Event> createDecoder() {
    return new DecoderCore<>(new Hooks());
  }

  class Hooks implements DecoderCore.Hooks<List<Piece>, Event> {
    private final LifecycleTracker<Event> lifecycle =
        new LifecycleTracker<>(List.of(new LifecycleTracker.Phase<>("begin", at -> new Begin())));

    @Override
    public List<Event> start(Received at) {
      return STREAMED.contains(at.kind())
          ? lifecycle.ensureOpened(at, List.of(new Open(pieceOf(at))))
          : List.of();
    }

    @Override
    public List<Event> delta(Received at, String text) {
      return STREAMED.contains(at.kind()) ? List.of(new Delta(pieceOf(at).id(), text)) : List.of();
    }

    @Override
    public List<Event> end(Received at) {
      return STREAMED.contains(at.kind()) ? List.of(new Close(pieceOf(at).id())) : List.of();
    }

    @Override
    public List<Event> discreteOutput(Received at) {
      return switch (at.kind()) {
        case "begin" -> lifecycle.ensureOpened(at, List.of());
        case "done" -> List.of(new Done());
        default -> WHOLE.contains(at.kind()) ? List.of(new Whole(pieceOf(at))) : List.of();
      };
    }

    @Override
    public List<List<Piece>> discreteInput(Received at) {
      return SENT.contains(at.kind()) ? List.of(List.of(pieceOf(at))) : List.of();
    }
  }

  @Override
  public Terminal terminalOf(Event event) {
    return event instanceof Done ? Terminal.COMPLETE : Terminal.NONE;
  }

  @Override
  public List<Piece> createTextMessage(String text) {
    return List.of(new Piece("text", "", "", text));
  }

  @Override
  public List<Piece> createUserMessage(List<Piece> message) {
    return message;
  }

  @Override
  public List<Piece> createRegenerate() {
    return List.of(new Piece("again", "", "", ""));
  }

  @Override
  public Optional<List<Event>> createReply(List<Piece> message) {
    return Optional.of(message.stream().<Event>map(Whole::new).toList());
  }

  @Override
  public Optional<List<Piece>> createToolResult(String id, JsonNode output) {
    return Optional.of(List.of(new Piece("result", id, "", output.toString())));
  }

  @Override
  public Optional<List<Piece>> createToolError(String id, String message) {
    return Optional.of(List.of(new Piece("error", id, "", message)));
  }

  @Override
  public Optional<List<Piece>> createApproval(String id, boolean approved, String reason) {
    return Optional.of(List.of(new Piece("approval", id, "" + approved, "" + reason)));
  }
}
