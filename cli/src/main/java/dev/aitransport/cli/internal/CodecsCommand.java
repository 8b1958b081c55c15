package dev.aitransport.cli.internal;

import dev.aitransport.spi.Codecs;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    name = "codecs",
    header = "List the codecs that can be found.",
    description =
        "Prints one codec a line, name first. The jars and directories in AIT_CLASSPATH are"
            + " searched too.",
    footer = {"Example:", "  AIT_CLASSPATH=my-codec.jar ait codecs"})
final class CodecsCommand implements Callable<Integer> {
  private final Console console;

  CodecsCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    List<Codecs.Entry> codecs = Codecs.list(CodecPath.loader(console));
    int width = codecs.stream().mapToInt(codec -> codec.name().length()).max().orElse(1);
    for (Codecs.Entry codec : codecs) {
      boolean clashes =
          codecs.stream().filter(other -> other.name().equals(codec.name())).count() > 1;
      String detail = codec.description() + (clashes ? " (clash: " + codec.location() + ")" : "");
      console
          .out()
          .println(SafeText.oneLine(("%-" + width + "s  %s").formatted(codec.name(), detail)));
    }
    return 0;
  }
}
