package dev.aitransport.cli.internal.recording;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.aitransport.cli.internal.CodecPath;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.SafeText;
import dev.aitransport.memory.VirtualScheduler;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.VercelCodec;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ait replay}. */
@Command(
    name = "replay",
    header = "Print the conversation that a recording holds, as JSON.",
    description =
        "Feeds recorded channel messages to a fresh client, and prints what it shows (the newest"
            + " branches) as one JSON array. It reads JSON Lines or a JSON array, live or from"
            + " history, as 'ait tail --raw', ably-js or Ably's REST API gives them.",
    footer = {"Example:", "  ait tail my-chat --raw --no-follow | ait replay -"})
public final class ReplayCommand implements Callable<Integer> {
  private final Console console;

  @Parameters(paramLabel = "FILE", description = "The recording, or - for standard input.")
  String file = "";

  @Option(
      names = "--codec",
      paramLabel = "NAME",
      description = "A name from 'ait codecs'. Default: ${DEFAULT-VALUE}, which prints UIMessages.")
  String codecName = VercelCodec.NAME;

  public ReplayCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws JsonProcessingException {
    Codec<?, ?, ?, ?> codec = CodecPath.load(console, codecName);
    List<WireMessage> messages = Recording.read(source(), readBytes());
    ArrayNode conversation = replay(messages, codec);
    if (conversation.isEmpty() && !messages.isEmpty()) {
      console.note(source() + " holds no conversation that the codec " + codecName + " can read");
    }
    DefaultPrettyPrinter layout =
        new DefaultPrettyPrinter(
                Separators.createDefaultInstance()
                    .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                    .withObjectEmptySeparator("")
                    .withArrayEmptySeparator(""))
            .withArrayIndenter(new DefaultIndenter("  ", "\n"))
            .withObjectIndenter(new DefaultIndenter("  ", "\n"));
    console
        .out()
        .println(SafeText.escape(Json.MAPPER.writer(layout).writeValueAsString(conversation)));
    if (console.out().checkError()) {
      throw CommandFailure.failed("cannot write to standard output");
    }
    return 0;
  }

  private <O, M> ArrayNode replay(List<WireMessage> messages, Codec<?, O, ?, M> codec) {
    VirtualScheduler scheduler = new VirtualScheduler();
    Metrics skips =
        new Metrics() {
          @Override
          public void skipped(TransportException cause) {
            console.note("warning: " + cause.getMessage());
          }
        };
    SessionOptions options =
        SessionOptions.builder()
            .scheduler(scheduler)
            .metrics(skips)
            .maxConversationBytes(Long.MAX_VALUE)
            .maxTotalBytes(Long.MAX_VALUE)
            .build();
    try (ClientSession<O, M> session =
        ClientSession.open(new RecordedChannel(messages), codec, options)) {
      scheduler.await(session.view().loadAll());
      ArrayNode conversation = Json.MAPPER.createArrayNode();
      // A view that had watched the messages arrive would stay on the branches it saw first.
      session.createView().messages().forEach(message -> conversation.add(codec.toJson(message)));
      scheduler.runUntilIdle();
      return conversation;
    }
  }

  private String source() {
    return file.equals("-") ? "standard input" : file;
  }

  private byte[] readBytes() {
    try {
      return file.equals("-") ? console.in().readAllBytes() : Files.readAllBytes(Path.of(file));
    } catch (NoSuchFileException missing) {
      throw CommandFailure.badInput(file + ": no such file");
    } catch (AccessDeniedException denied) {
      throw CommandFailure.badInput(file + ": permission denied");
    } catch (IOException unreadable) {
      throw CommandFailure.badInput("cannot read " + source() + ": " + unreadable.getMessage());
    }
  }
}
