package io.spoor.cluster.support;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.log4j.AppenderSkeleton;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.spi.LoggingEvent;

/** Collects what a class logs at INFO and above. A stack trace counts as further lines. */
public final class LogLines extends AppenderSkeleton implements AutoCloseable {
  public final List<String> lines = new CopyOnWriteArrayList<>();
  private final Logger logger;
  private final Level before;

  public LogLines(Class<?> source) {
    this(source.getName());
  }

  public LogLines(String name) {
    logger = Logger.getLogger(name);
    before = logger.getLevel();
    logger.setLevel(Level.INFO);
    logger.addAppender(this);
  }

  @Override
  protected void append(LoggingEvent event) {
    lines.add(event.getRenderedMessage());
    if (event.getThrowableStrRep() != null) {
      lines.addAll(List.of(event.getThrowableStrRep()));
    }
  }

  @Override
  public boolean requiresLayout() {
    return false;
  }

  @Override
  public void close() {
    // Or log4j would close it again when it is collected, and silence a later one.
    closed = true;
    logger.removeAppender(this);
    logger.setLevel(before);
  }
}
