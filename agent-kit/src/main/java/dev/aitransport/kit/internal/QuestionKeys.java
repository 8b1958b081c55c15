package dev.aitransport.kit.internal;

import dev.aitransport.spi.TransportException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts what only later prompts get, with AES-GCM. The first key seals, and any of them opens.
 */
public final class QuestionKeys {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  private final Map<String, SecretKey> keys;

  /** Made when first needed, since a secure random source can be slow to start. */
  private static final class OfProcess {
    static final SecureRandom RANDOM = new SecureRandom();
    static final String ID = "process-" + HexFormat.of().formatHex(random(4));
    static final SecretKey KEY = new SecretKeySpec(random(32), "AES");
    static final AtomicBoolean WARNED = new AtomicBoolean();

    static byte[] random(int length) {
      byte[] bytes = new byte[length];
      RANDOM.nextBytes(bytes);
      return bytes;
    }
  }

  public QuestionKeys(Map<String, SecretKey> keys) {
    this.keys = new LinkedHashMap<>(keys);
  }

  String sealingId() {
    return keys.isEmpty() ? OfProcess.ID : keys.keySet().iterator().next();
  }

  /**
   * Returns the nonce and the ciphertext as base64. {@code context} is bound to it, in the clear.
   */
  String seal(String text, String context) {
    if (keys.isEmpty() && OfProcess.WARNED.compareAndSet(false, true)) {
      LoopSettings.LOG.log(
          System.Logger.Level.WARNING,
          "Only this process can read what the framework keeps from readers, such as a changed question. Set questionKey on the agent's builder, so that it outlasts a restart");
    }
    byte[] nonce = OfProcess.random(NONCE_BYTES);
    try {
      byte[] sealed =
          cipher(Cipher.ENCRYPT_MODE, sealingId(), nonce, context)
              .doFinal(text.getBytes(StandardCharsets.UTF_8));
      return Base64.getEncoder()
          .encodeToString(
              ByteBuffer.allocate(nonce.length + sealed.length).put(nonce).put(sealed).array());
    } catch (GeneralSecurityException unavailable) {
      throw new TransportException(
          TransportException.REPLY_FAILED, "This JVM cannot encrypt with AES-GCM", unavailable);
    }
  }

  /** Returns null if the key is missing or wrong, or anything was changed. */
  @Nullable String open(String keyId, String sealed, String context) {
    try {
      byte[] bytes = Base64.getDecoder().decode(sealed);
      if (bytes.length < NONCE_BYTES + TAG_BITS / Byte.SIZE) {
        return null;
      }
      Cipher cipher =
          cipher(Cipher.DECRYPT_MODE, keyId, Arrays.copyOf(bytes, NONCE_BYTES), context);
      return new String(
          cipher.doFinal(bytes, NONCE_BYTES, bytes.length - NONCE_BYTES), StandardCharsets.UTF_8);
    } catch (GeneralSecurityException | IllegalArgumentException unreadable) {
      return null;
    }
  }

  private Cipher cipher(int mode, String keyId, byte[] nonce, String context)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        mode, keys.getOrDefault(keyId, OfProcess.KEY), new GCMParameterSpec(TAG_BITS, nonce));
    cipher.updateAAD(context.getBytes(StandardCharsets.UTF_8));
    return cipher;
  }
}
