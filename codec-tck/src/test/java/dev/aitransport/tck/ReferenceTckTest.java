package dev.aitransport.tck;

import dev.aitransport.tck.ReferenceCodec.Event;
import dev.aitransport.tck.ReferenceCodec.Piece;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** The kit accepts a correct codec on the real cores. */
class ReferenceTckTest extends CodecTck<List<Piece>, Event, List<Piece>> {
  @Override
  public String name() {
    return "reference";
  }

  @Override
  public ReferenceCodec codec() {
    return new ReferenceCodec();
  }

  @Override
  public Set<Capability> capabilities() {
    return EnumSet.allOf(Capability.class);
  }

  @Override
  public List<Event> outputsOf(Step step) {
    return switch (step.type()) {
      case START -> List.of(new ReferenceCodec.Begin());
      case TEXT_START -> List.of(new ReferenceCodec.Open(piece("text", step)));
      case REASONING_START -> List.of(new ReferenceCodec.Open(piece("reasoning", step)));
      case TOOL_START -> List.of(new ReferenceCodec.Open(piece("call", step)));
      case TEXT_DELTA, REASONING_DELTA, TOOL_DELTA ->
          List.of(new ReferenceCodec.Delta(step.id(), step.delta()));
      case TEXT_END, REASONING_END, TOOL_END -> List.of(new ReferenceCodec.Close(step.id()));
      case ATTACHMENT -> List.of(new ReferenceCodec.Whole(piece("link", step)));
      case TOOL_RESULT -> List.of(new ReferenceCodec.Whole(piece("result", step)));
      case FINISH -> List.of(new ReferenceCodec.Done());
      default -> List.of();
    };
  }

  @Override
  public void read(List<Piece> message, Content content) {
    for (Piece piece : message) {
      switch (piece.kind()) {
        case "text" -> content.text(piece.text());
        case "reasoning" -> content.reasoning(piece.text());
        case "call" -> content.toolCall(piece.id(), piece.name(), piece.text());
        case "result" -> content.toolResult(piece.id(), piece.text());
        case "link" -> content.attachment(piece.text());
        default -> {}
      }
    }
  }

  @Override
  public Arbitrary<List<Piece>> userMessages() {
    return Combinators.combine(Arbitraries.of("text", "link"), Reply.texts())
        .as((kind, text) -> new Piece(kind, "", "", text))
        .list()
        .ofMinSize(1)
        .ofMaxSize(3);
  }

  private static Piece piece(String kind, Step step) {
    return new Piece(kind, step.id(), step.toolName(), step.text());
  }
}
