package dev.aitransport.kit;

import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIChunk.FinishReason;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.tools.AgentBuilder;
import dev.aitransport.vercel.tools.FrameworkCodec;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A framework whose types are the kit's own, so that tests see the kit alone. */
final class Plain extends AgentBuilder<Plain>
    implements EventMapper<Plain.Event>, MessageMapper<Plain.Message> {
  static final FrameworkCodec<Event, Message> CODEC =
      new FrameworkCodec<>(new Plain(), new Plain()) {};

  /** A model's event tells the sink what it means. */
  interface Event extends Consumer<ReplySink> {}

  record Carried(UIChunk chunk) implements Event {
    @Override
    public void accept(ReplySink sink) {
      sink.item(chunk);
    }
  }

  /** A {@link UIMessage}, a {@link Round}, a {@link ToolResult} or a system message's text. */
  record Message(Object content) {
    @Override
    public String toString() {
      if (content instanceof UIMessage user) {
        return "user: " + words(user.parts());
      }
      if (content instanceof Round round) {
        return "agent: "
            + round.text()
            + round.calls().stream()
                .map(call -> call.name() + call.arguments())
                .collect(Collectors.joining());
      }
      return content instanceof ToolResult result ? "result: " + words(result.parts()) : "system";
    }

    private static String words(List<UIPart> parts) {
      return parts.stream()
          .map(
              part ->
                  part instanceof UIPart.File file
                      ? "<" + file.url() + ">"
                      : ((UIPart.Text) part).text())
          .collect(Collectors.joining(" "));
    }
  }

  static Message user(UIPart... parts) {
    return new Message(new UIMessage("", UIMessage.Role.USER, List.of(parts)));
  }

  static Message user(String text) {
    return user(new UIPart.Text(text));
  }

  static Event says(String text) {
    return says(text, FinishReason.STOP);
  }

  static Event says(String text, FinishReason reason) {
    return sink -> {
      sink.text(text);
      sink.endRound(reason);
    };
  }

  static Event calls(String tool, String arguments) {
    return sink -> {
      sink.call(0, new ToolCall("", tool, arguments));
      sink.endRound(FinishReason.TOOL_CALLS);
    };
  }

  ToolLoop<Event, Message> loop(List<String> tools, PromptWindow<Message> window) {
    return buildLoop(this, this, tools, List.of(), window);
  }

  @Override
  protected Plain self() {
    return this;
  }

  @Override
  public Consumer<Event> reader(ReplySink sink) {
    return event -> event.accept(sink);
  }

  @Override
  public Event toEvent(UIChunk chunk, ReplySoFar reply) {
    return new Carried(chunk);
  }

  @Override
  public UIChunk chunkOf(Event event) {
    return event instanceof Carried carried ? carried.chunk() : null;
  }

  @Override
  public Kind kindOf(Message message) {
    if (message.content() instanceof String) {
      return Kind.OTHER;
    }
    return message.content() instanceof UIMessage
        ? Kind.USER
        : message.content() instanceof Round ? Kind.ROUND : Kind.RESULTS;
  }

  @Override
  public UIMessage readUser(Message message) {
    return (UIMessage) message.content();
  }

  @Override
  public Message writeUser(UIMessage message) {
    return new Message(message);
  }

  @Override
  public Round readRound(Message message) {
    return (Round) message.content();
  }

  @Override
  public Message writeRound(Round round) {
    return new Message(round);
  }

  @Override
  public List<ToolResult> readResults(Message message) {
    return List.of((ToolResult) message.content());
  }

  @Override
  public List<Message> writeResults(List<ToolResult> results) {
    return results.stream().map(Message::new).toList();
  }
}
