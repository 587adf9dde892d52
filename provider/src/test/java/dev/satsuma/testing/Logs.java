package dev.satsuma.testing;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.logging.Handler;
import java.util.logging.LogRecord;

/** Takes what the product logs, instead of the console, until it is closed. */
public final class Logs extends Handler implements AutoCloseable {
  private static final int MOST_KEPT = 1000;

  private final java.util.logging.Logger logger = java.util.logging.Logger.getLogger("dev.satsuma");
  private final boolean usedParents = logger.getUseParentHandlers();
  private final BlockingQueue<LogRecord> records = new LinkedBlockingQueue<>(MOST_KEPT);

  private Logs() {}

  public static Logs capture() {
    Logs logs = new Logs();
    logs.logger.addHandler(logs);
    logs.logger.setUseParentHandlers(false);
    return logs;
  }

  public List<String> messages() {
    return records.stream().map(LogRecord::getMessage).toList();
  }

  public List<Throwable> thrown() {
    return records.stream().map(LogRecord::getThrown).filter(Objects::nonNull).toList();
  }

  @Override
  public void publish(LogRecord record) {
    var unused = records.offer(record);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
    logger.setUseParentHandlers(usedParents);
  }
}
