package dev.aitransport.springai;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Records the codec's warnings, as a process would give them that has just started. */
final class Log extends Handler implements AfterEachCallback {
  final List<String> lines = new CopyOnWriteArrayList<>();
  private final Logger logger = Logger.getLogger("dev.aitransport.springai");

  Log() {
    Class<?> type = ClassUtils.resolveClassName(logger.getName() + ".internal.Warnings", null);
    Field given = ReflectionUtils.findField(type, "GIVEN");
    given.setAccessible(true);
    ((Set<?>) ReflectionUtils.getField(given, null)).clear();
    logger.addHandler(this);
  }

  @Override
  public void publish(LogRecord line) {
    lines.add(line.getMessage());
  }

  @Override
  public void afterEach(ExtensionContext context) {
    close();
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
  }
}
