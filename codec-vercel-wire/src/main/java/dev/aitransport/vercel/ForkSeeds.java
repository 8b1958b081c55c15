package dev.aitransport.vercel;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.UIInput.ForkSeed;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes and reads the copy of a run that JavaScript readers build a fork from. */
final class ForkSeeds {
  private static final String SEED = "forkSeed";
  private static final int STAND_IN_BYTES = 8 * 1024;

  private ForkSeeds() {}

  static void write(ForkSeed seed, ObjectNode into) {
    into.set(SEED, Json.MAPPER.valueToTree(seed));
  }

  /** Writes the seed with its long values shortened, or failing that, just the answered call. */
  static void writeStandIn(ForkSeed seed, String toolCallId, ObjectNode into) {
    write(shortened(seed, part -> true), into);
    if (Json.size(into) > STAND_IN_BYTES) {
      write(
          shortened(
              seed,
              part -> part instanceof UIPart.Tool call && call.toolCallId().equals(toolCallId)),
          into);
    }
  }

  /** Reads what it can: a message with a part that is unknown here still has its ids. */
  static @Nullable ForkSeed read(JsonNode data) {
    JsonNode entries = data.path(SEED).path("messages");
    if (!entries.isArray()) {
      return null;
    }
    List<ForkSeed.Copy> copies = new ArrayList<>();
    for (JsonNode entry : entries) {
      JsonNode copyId = entry.path("codecMessageId");
      JsonNode message = entry.path("message");
      if (copyId.isTextual() && message.path("id").isTextual()) {
        copies.add(new ForkSeed.Copy(copyId.textValue(), readMessage(message)));
      }
    }
    return new ForkSeed(copies);
  }

  private static UIMessage readMessage(JsonNode message) {
    try {
      return Json.MAPPER.treeToValue(message, UIMessage.class);
    } catch (JsonProcessingException | IllegalArgumentException | TransportException unreadable) {
      return new UIMessage(message.path("id").textValue(), UIMessage.Role.ASSISTANT, List.of());
    }
  }

  private static ForkSeed shortened(ForkSeed seed, Predicate<UIPart> kept) {
    List<ForkSeed.Copy> copies = new ArrayList<>();
    for (ForkSeed.Copy copy : seed.messages()) {
      UIMessage message = copy.message();
      List<UIPart> parts =
          new ArrayList<>(message.parts().stream().filter(kept).map(ForkSeeds::shortened).toList());
      if (parts.size() < message.parts().size()) {
        parts.add(0, new UIPart.Text(Placeholders.NOTICE));
      }
      copies.add(
          new ForkSeed.Copy(
              copy.codecMessageId(),
              new UIMessage(message.id(), message.role(), parts, shortened(message.metadata()))));
    }
    return new ForkSeed(copies);
  }

  private static UIPart shortened(UIPart part) {
    if (part instanceof UIPart.Text text) {
      return new UIPart.Text(Placeholders.text(text.text()));
    }
    if (part instanceof UIPart.Reasoning reasoning) {
      return new UIPart.Reasoning(Placeholders.text(reasoning.text()));
    }
    if (part instanceof UIPart.File file) {
      return new UIPart.File(
          Placeholders.url(file.url()), Placeholders.mediaType(file.url(), file.mediaType()));
    }
    if (part instanceof UIPart.Data data) {
      return new UIPart.Data(data.name(), data.id(), Placeholders.value(data.data()));
    }
    if (part instanceof UIPart.Tool call) {
      return new UIPart.Tool(
          call.toolCallId(),
          call.toolName(),
          call.state(),
          shortened(call.input()),
          shortened(call.output()),
          call.errorText() == null ? null : Placeholders.text(call.errorText()),
          call.approval(),
          call.preliminary(),
          call.dynamic(),
          call.title(),
          call.providerExecuted(),
          null,
          null);
    }
    return part;
  }

  private static @Nullable JsonNode shortened(@Nullable JsonNode value) {
    return value == null ? null : Placeholders.value(value);
  }
}
