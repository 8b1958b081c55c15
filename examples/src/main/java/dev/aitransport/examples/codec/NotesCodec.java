package dev.aitransport.examples.codec;

import dev.aitransport.examples.codec.NotesCodec.Draft;
import dev.aitransport.examples.codec.NotesCodec.Event;
import dev.aitransport.examples.codec.NotesCodec.Note;
import dev.aitransport.examples.codec.NotesCodec.Request;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.Decoder;
import dev.aitransport.spi.DecoderCore;
import dev.aitransport.spi.Encoder;
import dev.aitransport.spi.EncoderCore;
import dev.aitransport.spi.Payload;
import dev.aitransport.spi.Received;
import dev.aitransport.spi.Terminal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A codec for agents that stream one text and cite their sources. */
public final class NotesCodec implements Codec<Request, Event, Map<String, Draft>, Note> {
  /** A message of the conversation. */
  public record Note(String author, String text, List<String> sources) {}

  /** What a client sends: a question, or no text to ask for another answer. */
  public record Request(@Nullable String question) {}

  /** What an agent streams. */
  public sealed interface Event {}

  /** More of the answer. */
  public record Words(String text) implements Event {}

  /** A source of the answer. */
  public record Source(String url) implements Event {}

  /** The answer is whole. */
  public record Done() implements Event {}

  /** A note while it grows. */
  public record Draft(String author, StringBuilder text, List<String> sources) {}

  @Override
  public Encoder<Request, Event> createEncoder(EncoderCore core) {
    return Encoder.of(core, request -> send(core, request), event -> write(core, event));
  }

  private static void send(EncoderCore core, Request request) {
    String question = request.question();
    core.publishDiscrete(
        question == null ? Payload.input("again") : Payload.input("question").withText(question));
  }

  private static void write(EncoderCore core, Event event) {
    if (event instanceof Words words) {
      if (!core.isOpen("answer")) {
        core.startStream("answer", Payload.output("words"));
      }
      core.appendStream("answer", words.text());
    } else if (event instanceof Source source) {
      core.publishDiscrete(Payload.output("source").withText(source.url()));
    } else {
      if (core.isOpen("answer")) {
        core.closeStream("answer");
      }
      core.publishDiscrete(Payload.output("done"));
    }
  }

  @Override
  public Decoder<Request, Event> createDecoder() {
    return new DecoderCore<>(new Hooks());
  }

  private static final class Hooks implements DecoderCore.Hooks<Request, Event> {
    @Override
    public List<Event> delta(Received stream, String text) {
      return stream.kind().equals("words") ? List.of(new Words(text)) : List.of();
    }

    @Override
    public List<Event> discreteOutput(Received payload) {
      return switch (payload.kind()) {
        case "source" -> List.of(new Source(payload.text()));
        case "done" -> List.of(new Done());
        default -> List.of();
      };
    }

    @Override
    public List<Request> discreteInput(Received payload) {
      return payload.kind().equals("question") ? List.of(new Request(payload.text())) : List.of();
    }
  }

  @Override
  public Map<String, Draft> init() {
    return new LinkedHashMap<>();
  }

  @Override
  public Map<String, Draft> foldInput(Map<String, Draft> drafts, Request request, String id) {
    draft(drafts, id, "user").text().append(request.question());
    return drafts;
  }

  @Override
  public Map<String, Draft> foldOutput(Map<String, Draft> drafts, Event event, String id) {
    Draft draft = draft(drafts, id, "agent");
    if (event instanceof Words words) {
      draft.text().append(words.text());
    } else if (event instanceof Source source) {
      draft.sources().add(source.url());
    }
    return drafts;
  }

  private static Draft draft(Map<String, Draft> drafts, String id, String author) {
    return drafts.computeIfAbsent(
        id, key -> new Draft(author, new StringBuilder(), new ArrayList<>()));
  }

  @Override
  public List<CodecMessage<Note>> getMessages(Map<String, Draft> drafts) {
    List<CodecMessage<Note>> notes = new ArrayList<>();
    drafts.forEach(
        (id, draft) -> {
          Note copy =
              new Note(draft.author(), draft.text().toString(), List.copyOf(draft.sources()));
          notes.add(new CodecMessage<>(id, copy));
        });
    return notes;
  }

  @Override
  public Terminal terminalOf(Event event) {
    return event instanceof Done ? Terminal.COMPLETE : Terminal.NONE;
  }

  @Override
  public Note createTextMessage(String text) {
    return new Note("user", text, List.of());
  }

  @Override
  public Request createUserMessage(Note note) {
    return new Request(note.text());
  }

  @Override
  public Request createRegenerate() {
    return new Request(null);
  }
}
