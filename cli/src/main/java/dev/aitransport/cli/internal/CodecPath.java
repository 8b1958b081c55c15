package dev.aitransport.cli.internal;

import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Where commands find codecs: among the shipped ones, and on {@code AIT_CLASSPATH}. */
public final class CodecPath {
  private static final String VARIABLE = "AIT_CLASSPATH";

  private CodecPath() {}

  public static Codec<?, ?, ?, ?> load(Console console, String name) {
    return CommandFailure.blaming("--codec", () -> Codecs.load(name, loader(console)));
  }

  /** The loader stays open for the life of the process, as its codecs do. */
  static ClassLoader loader(Console console) {
    List<URL> urls = new ArrayList<>();
    for (String entry : console.env(VARIABLE).orElse("").split(File.pathSeparator, -1)) {
      try {
        for (Path path : expand(entry.strip())) {
          urls.add(path.toUri().toURL());
        }
      } catch (IOException unreadable) {
        throw CommandFailure.badInput(
            VARIABLE + " names " + entry + ", which is neither a readable jar nor a directory");
      }
    }
    return new URLClassLoader(urls.toArray(URL[]::new), CodecPath.class.getClassLoader());
  }

  /** A directory, written with or without {@code /*}, also stands for the jars in it. */
  private static List<Path> expand(String entry) throws IOException {
    if (entry.isEmpty()) {
      return List.of();
    }
    boolean onlyJars = entry.endsWith("*");
    Path path = Path.of(onlyJars ? entry.substring(0, entry.length() - 1) : entry);
    if (!Files.isDirectory(path)) {
      // A class loader would pass over a missing or damaged jar in silence.
      new JarFile(path.toFile()).close();
      return List.of(path);
    }
    try (Stream<Path> files = Files.list(path)) {
      Stream<Path> jars = files.filter(file -> file.toString().endsWith(".jar")).sorted();
      return (onlyJars ? jars : Stream.concat(Stream.of(path), jars)).toList();
    }
  }
}
