package dev.satsuma.jcache.internal.serial;

import java.io.IOException;
import java.io.ObjectStreamClass;

/**
 * Numbers the descriptions of classes, so that a stream need not repeat them. They are most of a
 * small stream's bytes, and most of the time that it takes to read.
 */
public interface ClassDescriptors {
  /** In place of a number: the description follows in the stream. */
  int INLINE = 0xFFFF;

  /** Returns a number up to {@link #INLINE}. */
  int numberOf(ObjectStreamClass descriptor) throws IOException;

  ObjectStreamClass get(int number) throws IOException;
}
