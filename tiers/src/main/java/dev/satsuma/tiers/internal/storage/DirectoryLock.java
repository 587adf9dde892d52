package dev.satsuma.tiers.internal.storage;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Keeps a directory to this process, and each name in it to one cache. */
final class DirectoryLock {
  /** By real path. It also guards the fields of the locks. */
  private static final Map<Path, DirectoryLock> HELD = new HashMap<>();

  private final Set<String> names = new HashSet<>();
  private final List<FileChannel> channels = new ArrayList<>();

  private DirectoryLock() {}

  /**
   * Takes a name in a directory, and returns false if another cache of this process has it.
   *
   * @throws IOException if another process has the directory
   */
  static boolean tryAcquire(Path directory, String name) throws IOException {
    synchronized (HELD) {
      DirectoryLock lock = HELD.get(directory);
      if (lock == null) {
        lock = new DirectoryLock();
        lock.lock(directory);
        HELD.put(directory, lock);
      }
      return lock.names.add(name);
    }
  }

  static void release(Path directory, String name) {
    synchronized (HELD) {
      DirectoryLock lock = HELD.get(directory);
      if (lock != null && lock.names.remove(name) && lock.names.isEmpty()) {
        HELD.remove(directory);
        lock.unlock();
      }
    }
  }

  /**
   * On POSIX, closing any descriptor of a file ends the whole process's locks on it. So a copy of
   * this class in another class loader must never open the lock file: the JVM's own table of locks
   * turns it away at the guard file, which keeps out no other process.
   */
  private void lock(Path directory) throws IOException {
    try {
      if (open(directory.resolve("guard")).tryLock(0, Long.MAX_VALUE, /* shared= */ true) == null
          || open(directory.resolve("lock")).tryLock() == null) {
        throw new IOException("another process is using it");
      }
    } catch (OverlappingFileLockException e) {
      unlock();
      throw new IOException("another application in this JVM is using it", e);
    } catch (IOException e) {
      unlock();
      throw e;
    }
  }

  private FileChannel open(Path path) throws IOException {
    PrivateFiles.ensureFile(path);
    FileChannel channel = FileChannel.open(path, READ, WRITE, NOFOLLOW_LINKS);
    channels.add(0, channel);
    return channel;
  }

  /** The files stay, since deleting one would let two processes lock two files of one name. */
  private void unlock() {
    for (FileChannel channel : channels) {
      try {
        channel.close();
      } catch (IOException ignored) {
        // The lock ends with the descriptor, whatever the result.
      }
    }
  }
}
