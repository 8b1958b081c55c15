package dev.aitransport.cli.internal.recording;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.cli.internal.AblyOption;
import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.SafeText;
import dev.aitransport.cli.internal.Style;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ait tail}. */
@Command(
    name = "tail",
    header = "Print a channel's history, then its live messages.",
    description =
        "Prints one line for each message and each change, with no gap and no repeat, until"
            + " SIGTERM or Ctrl-C.",
    footer = {"Example:", "  ait tail my-chat --ably http://127.0.0.1:8765 --raw > my-chat.jsonl"})
public final class TailCommand implements Callable<Integer> {
  private final Console console;

  @Parameters(paramLabel = "CHANNEL", description = "The channel's name.")
  String channelName = "";

  @Option(names = "--raw", description = "Print the JSON Lines that 'ait replay' reads.")
  boolean raw;

  @Option(names = "--no-follow", description = "Exit after the history.")
  boolean historyOnly;

  @Mixin AblyOption ably = new AblyOption();

  public TailCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws InterruptedException {
    try (AblyChannels channels = ably.connect(console, null);
        Channel channel = channels.open(channelName)) {
      Tail tail = new Tail(channel, this::print);
      ably.awaitAttached(channel.attach(tail));
      if (historyOnly) {
        tail.catchUp();
      } else {
        console.stopRequested().thenRun(tail::stop);
        tail.follow();
      }
    }
    return 0;
  }

  /** Returns false once nobody reads the output any more. */
  private boolean print(WireMessage message) {
    console.out().println(raw ? Recording.line(message) : describe(message));
    return !console.out().checkError();
  }

  private String describe(WireMessage message) {
    Headers transport = message.extras().transport();
    String run = transport.get(WireNames.RUN_ID);
    String details =
        Stream.of(
                message.name(),
                message.extras().codec().get(WireNames.KIND),
                run == null ? null : "run=%.8s".formatted(run),
                transport.get(WireNames.RUN_REASON),
                transport.get(WireNames.ERROR_MESSAGE),
                WireNames.isClosed(message.extras())
                    ? WireNames.streamHeader(message.extras(), WireNames.STATUS)
                    : null)
            .filter(Objects::nonNull)
            .collect(Collectors.joining(" "));
    String author =
        Stream.of(message.version().clientId(), message.clientId())
            .filter(Objects::nonNull)
            .findFirst()
            .orElse("-");
    String when = "%1$tT.%1$tL".formatted(message.version().timestamp());
    String what =
        "%-8s %-6s %s".formatted(author, message.action().name().toLowerCase(Locale.ROOT), details);
    boolean empty = message.data().isMissingNode() || message.data().equals(TextNode.valueOf(""));
    return console.styled(Style.DIM, when + " " + SafeText.oneLine(what))
        + (empty ? "" : " " + SafeText.escape(message.data().toString()));
  }
}
