package dev.aitransport.spi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Compiles a small framework and several codecs, and packs each package into a jar of its own. */
final class CodecJars {
  private static final String CODEC =
      """
      package %s;
      import dev.aitransport.spi.*;
      import java.util.List;
      public class TheCodec implements Codec<String, String, String, Object> {
        public String init() { return ""; }
        public String foldInput(String all, String input, String id) { return all + input; }
        public String foldOutput(String all, String output, String id) { return all + output; }
        public List<CodecMessage<Object>> getMessages(String all) { return List.of(); }
        public Encoder<String, String> createEncoder(EncoderCore core) { return null; }
        public Decoder<String, String> createDecoder() { return null; }
        public Terminal terminalOf(String output) { return Terminal.NONE; }
        public Object createTextMessage(String text) { return %s; }
        public String createUserMessage(Object message) { return message.toString(); }
        public String createRegenerate() { return ""; }
      }
      """;
  private static final String PROVIDER =
      """
      package %s;
      import dev.aitransport.spi.*;
      public class Provider %s implements CodecProvider {
        public String name() { return "%s"; }
        public String description() { return "A test codec"; }
        public java.util.List<String> requiredDependencies() {
          return java.util.List.of("org.example:framework");
        }
        public Codec<?, ?, ?, ?> create() { %s }
      }
      """;
  private static final String CREATE = "return new TheCodec();";

  private final Path root;
  private final List<String> sources = new ArrayList<>();

  CodecJars(Path root) throws IOException {
    this.root = root;
    source("framework", "Note", "package framework; public class Note { public String text; }");
    codec("plain", "", " Plain ", CREATE, "text");
    codec("rival", "", "PLAIN", CREATE, "text");
    codec("framed", "", "framed", CREATE, "new framework.Note()");
    codec("eager", "extends framework.Note", "eager", CREATE, "text");
    codec("nameless", "", " ", CREATE, "text");
    codec("faulty", "", "faulty", "throw new IllegalStateException(\"no licence\");", "text");
    compile();
    for (String name :
        List.of("framework", "plain", "rival", "framed", "eager", "nameless", "faulty", "absent")) {
      pack(name);
    }
  }

  Path jar(String name) {
    return root.resolve(name + ".jar");
  }

  Loader loader(String... names) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String name : names) {
      urls.add(jar(name).toUri().toURL());
    }
    return new Loader(urls);
  }

  private void codec(String pkg, String parent, String name, String create, String message)
      throws IOException {
    source(pkg, "TheCodec", CODEC.formatted(pkg, message));
    source(pkg, "Provider", PROVIDER.formatted(pkg, parent, name, create));
  }

  private void source(String pkg, String type, String text) throws IOException {
    Path file = Files.createDirectories(root.resolve(pkg)).resolve(type + ".java");
    sources.add(Files.writeString(file, text).toString());
  }

  private void compile() {
    List<String> arguments = new ArrayList<>(sources);
    arguments.addAll(List.of("-proc:none", "-cp", System.getProperty("java.class.path")));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, errors, arguments.toArray(String[]::new));
    assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
  }

  private void pack(String pkg) throws IOException {
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(jar(pkg)));
        Stream<Path> files = Files.list(Files.createDirectories(root.resolve(pkg)))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".class")).toList()) {
        jar.putNextEntry(new JarEntry(pkg + "/" + file.getFileName()));
        Files.copy(file, jar);
      }
      if (!pkg.equals("framework")) {
        jar.putNextEntry(new JarEntry("META-INF/services/" + CodecProvider.class.getName()));
        jar.write((pkg + ".Provider\n").getBytes(StandardCharsets.UTF_8));
      }
    }
  }

  /** A class loader that tells what it has loaded. */
  static final class Loader extends URLClassLoader {
    Loader(List<URL> urls) {
      super(urls.toArray(URL[]::new), CodecJars.class.getClassLoader());
    }

    boolean hasLoaded(String name) {
      return findLoadedClass(name) != null;
    }
  }
}
