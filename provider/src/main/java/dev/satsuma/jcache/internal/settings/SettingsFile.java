package dev.satsuma.jcache.internal.settings;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;

/**
 * A file's text, whatever encoding it was saved in.
 *
 * @param name what messages call the file
 * @param plainUtf8 whether a reader that knows only UTF-8 would get the same text
 */
record SettingsFile(URL url, String name, String text, boolean plainUtf8) {
  static final int MAXIMUM_DEPTH = 64;
  static final int MAXIMUM_BYTES = 4 << 20;
  private static final Pattern XML_ENCODING =
      Pattern.compile("\\s*<\\?xml[^>]*encoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)");

  static SettingsFile read(URL url) {
    String name = url.getUserInfo() == null ? url.toString() : Diagnostics.redact(url.toString());
    byte[] bytes;
    try {
      if (url.getProtocol().equals("file") && isDirectory(url)) {
        throw new CacheException(name + ": is a directory; name the settings file in it");
      }
      try (InputStream in = open(url)) {
        bytes = in.readNBytes(MAXIMUM_BYTES + 1);
      }
    } catch (IOException | IllegalArgumentException e) {
      String cause = url.getUserInfo() == null ? e.toString() : e.getClass().getName();
      throw new CacheException(name + ": cannot be read (" + cause + "); check the manager's URI");
    }
    if (bytes.length > MAXIMUM_BYTES) {
      throw new CacheException(name + ": is larger than 4 MB; check that it is a settings file");
    }
    Charset charset = charsetOf(bytes, name);
    String decoded = new String(bytes, charset);
    String text = decoded.replaceAll("\r(?!\n)", "\n");
    if (text.indexOf(0) >= 0 || !decodes(bytes, charset)) {
      throw new CacheException(name + ": is not text in " + charset + "; save it as UTF-8");
    }
    boolean marked = !text.isEmpty() && text.charAt(0) == 0xFEFF;
    boolean plainUtf8 = charset.equals(StandardCharsets.UTF_8) && text.equals(decoded);
    return new SettingsFile(url, name, marked ? text.substring(1) : text, plainUtf8);
  }

  static InputStream open(URL url) throws IOException {
    URLConnection connection = url.openConnection();
    // A cached connection would keep the jar open after its application has gone.
    connection.setUseCaches(false);
    connection.setConnectTimeout(30_000);
    connection.setReadTimeout(30_000);
    return connection.getInputStream();
  }

  private static boolean isDirectory(URL url) {
    String path = url.getPath().replace("+", "%2B");
    return new File(java.net.URLDecoder.decode(path, StandardCharsets.UTF_8)).isDirectory();
  }

  private static Charset charsetOf(byte[] bytes, String name) {
    if (bytes.length >= 2) {
      if ((bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF) || bytes[0] == 0) {
        return StandardCharsets.UTF_16BE;
      }
      if ((bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) || bytes[1] == 0) {
        return StandardCharsets.UTF_16LE;
      }
    }
    // Editors change the encoding and leave the XML declaration, so it is asked only second.
    if (decodes(bytes, StandardCharsets.UTF_8)) {
      return StandardCharsets.UTF_8;
    }
    Matcher declared = XML_ENCODING.matcher(new String(bytes, StandardCharsets.ISO_8859_1));
    if (declared.lookingAt()
        && !declared.group(1).toUpperCase(Locale.ROOT).startsWith("UTF")
        && Charset.isSupported(declared.group(1))) {
      return Charset.forName(declared.group(1));
    }
    if (new String(bytes, StandardCharsets.UTF_8).chars().anyMatch(c -> c > 127 && c != 0xFFFD)) {
      throw new CacheException(name + ": is only partly UTF-8; save it as UTF-8");
    }
    Diagnostics.warn(name, "is not UTF-8, so it is read as Latin-1; save it as UTF-8");
    return StandardCharsets.ISO_8859_1;
  }

  private static boolean decodes(byte[] bytes, Charset charset) {
    try {
      charset.newDecoder().decode(ByteBuffer.wrap(bytes));
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  boolean hasExtension(String extension) {
    return url.getPath().toLowerCase(Locale.ROOT).endsWith(extension);
  }
}
