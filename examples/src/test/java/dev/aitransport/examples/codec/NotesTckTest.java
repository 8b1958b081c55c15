package dev.aitransport.examples.codec;

import dev.aitransport.examples.codec.NotesCodec.Event;
import dev.aitransport.examples.codec.NotesCodec.Note;
import dev.aitransport.examples.codec.NotesCodec.Request;
import dev.aitransport.tck.Capability;
import dev.aitransport.tck.CodecTck;
import dev.aitransport.tck.Content;
import dev.aitransport.tck.Step;
import java.util.List;
import java.util.Set;

class NotesTckTest extends CodecTck<Request, Event, Note> {
  @Override
  public String name() {
    return "notes";
  }

  @Override
  public NotesCodec codec() {
    return new NotesCodec();
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.ATTACHMENTS);
  }

  @Override
  public List<Event> outputsOf(Step step) {
    return switch (step.type()) {
      case TEXT_DELTA -> List.of(new NotesCodec.Words(step.delta()));
      case ATTACHMENT -> List.of(new NotesCodec.Source(step.text()));
      case FINISH -> List.of(new NotesCodec.Done());
      default -> List.of();
    };
  }

  @Override
  public void read(Note note, Content content) {
    content.text(note.text());
    note.sources().forEach(content::attachment);
  }
}
