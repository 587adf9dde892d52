package dev.satsuma.redis.internal.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.KeyText;
import dev.satsuma.jcache.internal.serial.Text;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;

/**
 * The names of one cache's keys and channels in Redis, all in ASCII. The braces round an entry's
 * key are a Cluster hash tag, which puts its lease in the same slot.
 */
public final class KeyNames {
  private static final int LONGEST_PLAIN_KEY = 200;
  private static final String LEASE = ":lease";

  private final String namespace;
  private final KeyText keys;

  public KeyNames(String prefix, String cacheName, ClassPatterns keyClasses) {
    var text = new StringBuilder();
    Text.escape(prefix, "._-", text);
    text.append(':');
    Text.escape(cacheName, "._-", text);
    this.namespace = text.append(':').toString();
    // A lambda, so that the access is checked for this module.
    this.keys = new KeyText(keyClasses, field -> field.trySetAccessible());
  }

  /** Returns what every name of this cache starts with, and no name of another. */
  public String namespace() {
    return namespace;
  }

  /** Returns the name of a key's entry. */
  public String entry(Object key) {
    String text = keys.of(key);
    return namespace + '{' + (text.length() > LONGEST_PLAIN_KEY ? digest(text) : text) + '}';
  }

  public static String lease(String entry) {
    return entry + LEASE;
  }

  /** Returns the name of the key that says which waiter is next. */
  private static String turn(String entry) {
    return entry + ":turn";
  }

  /**
   * Returns the name of the copy that may stand in for a failed load once the entry has expired.
   */
  public static String stale(String entry) {
    return entry + ":stale";
  }

  /** Returns the name of the hash that keeps large replaced entries for listeners to fetch. */
  public static String replaced(String entry) {
    return entry + ":replaced";
  }

  /** Returns all of an entry's names, in the order in which scripts take them. */
  public static List<String> all(String entry) {
    return List.of(entry, lease(entry), turn(entry), stale(entry), replaced(entry));
  }

  /** Returns the names by which an entry's value could be read or stored again. */
  public static List<String> contents(String entry) {
    return List.of(entry, lease(entry), stale(entry));
  }

  public static List<String> leaseAndStale(String entry) {
    return List.of(lease(entry), stale(entry));
  }

  /** Returns the entry that a name belongs to; for an entry, itself. */
  public static String entryOf(String name) {
    return name.substring(0, name.lastIndexOf('}') + 1);
  }

  public static boolean isLease(String name) {
    return name.endsWith(LEASE);
  }

  public String entriesPattern() {
    return namespace + "{*}";
  }

  public String leasesPattern() {
    return lease(entriesPattern());
  }

  public String stalePattern() {
    return stale(entriesPattern());
  }

  public String allKeysPattern() {
    return namespace + "{*";
  }

  /** Returns the name of the events' channel, less the suffix that tells servers apart. */
  public String channel() {
    return namespace + "events:";
  }

  private static String digest(String text) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(US_ASCII));
      return "sha256:" + HexFormat.of().formatHex(hash);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java platform has SHA-256", e);
    }
  }
}
