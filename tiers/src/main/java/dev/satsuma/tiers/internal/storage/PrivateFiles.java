package dev.satsuma.tiers.internal.storage;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.attribute.AclEntryFlag.DIRECTORY_INHERIT;
import static java.nio.file.attribute.AclEntryFlag.FILE_INHERIT;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.EnumSet;
import java.util.List;

/** Makes files and directories that only their owner can use. It follows no symbolic link. */
final class PrivateFiles {
  private static final String FILE = "rw-------";
  private static final String DIRECTORY = "rwx------";

  private PrivateFiles() {}

  /**
   * Creates a directory, or takes over one that is there.
   *
   * @throws IOException if it is a link, or another user's, who could plant objects in it
   */
  static void ensureDirectory(Path path) throws IOException {
    try {
      Files.createDirectory(path, attributes(path, DIRECTORY));
    } catch (FileAlreadyExistsException e) {
      if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
        throw new IOException(path + " is not a directory", e);
      }
    }
    UserPrincipal user = creatorOfFilesIn(path);
    if (!Files.getOwner(path, NOFOLLOW_LINKS).equals(user)) {
      throw new IOException(path + " belongs to another user than " + user.getName());
    }
    AclFileAttributeView acl = Files.getFileAttributeView(path, AclFileAttributeView.class);
    if (isPosix(path)) {
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(DIRECTORY));
    } else if (acl != null) {
      acl.setAcl(
          List.of(
              AclEntry.newBuilder()
                  .setType(AclEntryType.ALLOW)
                  .setPrincipal(user)
                  .setPermissions(EnumSet.allOf(AclEntryPermission.class))
                  .setFlags(FILE_INHERIT, DIRECTORY_INHERIT)
                  .build()));
    }
  }

  /** Asks the file system, as a container's user may have no name. */
  private static UserPrincipal creatorOfFilesIn(Path directory) throws IOException {
    Path probe;
    try {
      probe = Files.createTempFile(directory, "owner", null);
    } catch (IOException e) {
      if (!Files.isWritable(directory)) {
        throw e;
      }
      // The disk is full. Only the owner, or root, can go on to set the permissions.
      return Files.getOwner(directory);
    }
    try {
      return Files.getOwner(probe);
    } finally {
      Files.delete(probe);
    }
  }

  /** Creates a file, or takes over one that is there. */
  static void ensureFile(Path path) throws IOException {
    try {
      Files.createFile(path, attributes(path, FILE));
    } catch (FileAlreadyExistsException e) {
      if (!Files.isRegularFile(path, NOFOLLOW_LINKS)) {
        throw new IOException(path + " is not a regular file", e);
      } else if (isPosix(path)) {
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(FILE));
      }
    }
  }

  /** Makes the creations, renamings and deletions in a directory survive a loss of power. */
  static void force(Path directory) throws IOException {
    if (isPosix(directory)) {
      boolean interrupted = Thread.interrupted();
      try (FileChannel channel = FileChannel.open(directory)) {
        channel.force(/* metaData= */ true);
      } finally {
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }

  private static FileAttribute<?>[] attributes(Path path, String permissions) {
    return isPosix(path)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
