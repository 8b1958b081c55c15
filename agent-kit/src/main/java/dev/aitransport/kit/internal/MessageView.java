package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.vercel.UIMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Shows a projection as a framework's messages, converting only the rounds that have changed. */
public final class MessageView<M> {
  private final MessageMapper<M> mapper;
  private final List<Converted<M>> previous = new ArrayList<>();

  private record Converted<M>(String id, Object source, List<CodecMessage<M>> messages) {}

  public MessageView(MessageMapper<M> mapper) {
    this.mapper = mapper;
  }

  public List<CodecMessage<M>> of(List<CodecMessage<UIMessage>> wire) {
    Set<String> started = startedCalls(wire);
    List<CodecMessage<M>> messages = new ArrayList<>();
    int position = 0;
    for (CodecMessage<UIMessage> next : wire) {
      UIMessage message = next.message();
      if (message.role() != UIMessage.Role.ASSISTANT) {
        messages.addAll(
            convert(position++, next.id(), message, () -> List.of(mapper.writeUser(message))));
        continue;
      }
      for (RoundParts round : RoundParts.shown(message, started)) {
        messages.addAll(convert(position++, next.id(), round, () -> round.toMessages(mapper)));
      }
    }
    return Collections.unmodifiableList(messages);
  }

  private List<CodecMessage<M>> convert(
      int position, String id, Object source, Supplier<List<M>> conversion) {
    Converted<M> known = position < previous.size() ? previous.get(position) : null;
    if (known != null && known.id().equals(id) && known.source().equals(source)) {
      return known.messages();
    }
    List<CodecMessage<M>> messages = new ArrayList<>();
    for (M message : conversion.get()) {
      messages.add(new CodecMessage<>(id, message));
    }
    if (known == null) {
      previous.add(new Converted<>(id, source, messages));
    } else {
      previous.set(position, new Converted<>(id, source, messages));
    }
    return messages;
  }

  private static Set<String> startedCalls(List<CodecMessage<UIMessage>> wire) {
    Set<String> started = new HashSet<>();
    for (CodecMessage<UIMessage> next : wire) {
      if (next.message().role() == UIMessage.Role.ASSISTANT) {
        for (JsonNode id : WireMetadata.unwrap(next.message().metadata()).path(NoteKeys.STARTED)) {
          started.add(id.asText());
        }
      }
    }
    return started;
  }
}
