package dev.aitransport.cli.internal.recording;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Pattern;

/** Decodes a JSON file as editors and shells save it. */
final class SavedText {
  /** Files that were joined keep their byte-order marks, and DOS tools end one with Ctrl-Z. */
  private static final Pattern MARKS = Pattern.compile("(?md)^\\x{FEFF}+|\\x1A\\s*\\z");

  private SavedText() {}

  static String decode(String source, byte[] bytes) {
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean whole = !charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
    String decoded = text.flip().toString();
    if (!whole) {
      throw Recording.unreadable(
          source,
          (int) (decoded + ".").lines().count(),
          "The text is not valid " + charset + "; save the file as UTF-8");
    }
    return MARKS.matcher(decoded).replaceAll("");
  }

  /** JSON starts with an ASCII character, so zero bytes tell the encoding where no mark does. */
  private static Charset charsetOf(byte[] bytes) {
    int start = ByteBuffer.wrap(Arrays.copyOf(bytes, 4)).getInt();
    int first = start >>> 16;
    if (bytes.length >= 4 && (first == 0 || (start & 0xFFFF) == 0)) {
      return Charset.forName(first == 0 ? "UTF-32BE" : "UTF-32LE");
    }
    if (bytes.length >= 2 && (first == 0xFEFF || bytes[0] == 0)) {
      return StandardCharsets.UTF_16BE;
    }
    if (bytes.length >= 2 && (first == 0xFFFE || bytes[1] == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    return StandardCharsets.UTF_8;
  }
}
