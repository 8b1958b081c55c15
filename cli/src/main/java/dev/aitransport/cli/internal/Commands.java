package dev.aitransport.cli.internal;

import dev.aitransport.cli.internal.agent.AgentCommand;
import dev.aitransport.cli.internal.chat.ChatCommand;
import dev.aitransport.cli.internal.demo.DemoCommand;
import dev.aitransport.cli.internal.recording.ReplayCommand;
import dev.aitransport.cli.internal.recording.TailCommand;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Parses the arguments, runs the command, and turns any failure into one line. */
@Command(
    name = "ait",
    description = "Streams agents' replies through Ably channels. Start with 'ait demo'.",
    synopsisSubcommandLabel = "COMMAND",
    commandListHeading = "%nCommands:%n",
    footer = {
      "",
      "'ait COMMAND --help' describes one command.",
      "",
      "Environment:",
      "  ABLY_API_KEY    the key for Ably's service, or for 'ait serve --key'",
      "  OPENAI_API_KEY  the key for --model-url",
      "  AIT_CLASSPATH   further jars and directories to search for codecs",
      "  AIT_DEBUG       if set, detailed logs and stack traces",
      "",
      "Exit status: 0 done, 1 failed, 2 wrong usage or input."
    })
public final class Commands {
  private static final System.Logger LOG = System.getLogger(Commands.class.getName());

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  private Commands() {}

  /** Returns the exit status. */
  public static int run(Console console, String... args) {
    try {
      CommandLine parser = parser(console);
      CommandLine.ParseResult parsed = parser.parseArgs(withHelpAsOption(args));
      if (CommandLine.printHelpIfRequested(parsed)) {
        return 0;
      }
      if (!parsed.hasSubcommand()) {
        throw CommandFailure.badInput("name a command: " + commandsOf(parser));
      }
      Callable<Integer> command = parsed.subcommand().commandSpec().commandLine().getCommand();
      return command.call();
    } catch (CommandLine.ParameterException wrong) {
      console.note(explain(wrong));
      return CommandFailure.BAD_INPUT;
    } catch (Exception | LinkageError | OutOfMemoryError thrown) {
      LOG.log(System.Logger.Level.DEBUG, "The command failed", thrown);
      CommandFailure failure = CommandFailure.of(thrown);
      console.note(String.valueOf(failure.getMessage()));
      return failure.status();
    } finally {
      console.out().flush();
    }
  }

  /** Makes {@code help COMMAND} mean {@code COMMAND --help}. */
  private static String[] withHelpAsOption(String[] args) {
    return args.length > 0 && args[0].equals("help")
        ? Stream.concat(Stream.of(args).skip(1), Stream.of("--help")).toArray(String[]::new)
        : args;
  }

  private static CommandLine parser(Console console) {
    CommandLine parser =
        new CommandLine(new Commands())
            .addSubcommand(new DemoCommand(console))
            .addSubcommand(new CodecsCommand(console))
            .addSubcommand(FaultOptions.addTo(new ServeCommand(console)))
            .addSubcommand(new AgentCommand(console))
            .addSubcommand(new ChatCommand(console))
            .addSubcommand(new TailCommand(console))
            .addSubcommand(new ReplayCommand(console))
            // A channel's name may start with '@'.
            .setExpandAtFiles(false)
            .setOut(console.out())
            .setErr(console.err());
    String release = Commands.class.getPackage().getImplementationVersion();
    parser.getCommandSpec().version("ait " + Objects.requireNonNullElse(release, "(unpackaged)"));
    for (CommandLine command : parser.getSubcommands().values()) {
      command
          .getCommandSpec()
          .usageMessage()
          .sortOptions(false)
          .sortSynopsis(false)
          .descriptionHeading("%n")
          .parameterListHeading("%n")
          .optionListHeading("%nOptions:%n")
          .footerHeading("%n");
    }
    return parser;
  }

  private static String explain(CommandLine.ParameterException wrong) {
    CommandLine command = wrong.getCommandLine();
    if (wrong instanceof CommandLine.UnmatchedArgumentException unmatched
        && command.getParent() == null
        && !unmatched.isUnknownOption()) {
      return "unknown command '%s'; use %s"
          .formatted(unmatched.getUnmatched().get(0), commandsOf(command));
    }
    return "%s; see '%s --help'"
        .formatted(wrong.getMessage(), command.getCommandSpec().qualifiedName());
  }

  private static String commandsOf(CommandLine parser) {
    return String.join(", ", parser.getSubcommands().keySet());
  }
}
