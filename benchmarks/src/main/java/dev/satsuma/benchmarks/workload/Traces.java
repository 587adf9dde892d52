package dev.satsuma.benchmarks.workload;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** A folder of access traces: files {@code NAME.txt.gz} with one decimal key a line. */
public record Traces(Path folder) {
  private static final String SUFFIX = ".txt.gz";

  /**
   * Returns the cache sizes for each trace. They come from the folder's {@code .tsv} files whose
   * columns start with {@code trace} and {@code size}. A trace that none lists gets 1%, 5% and 20%
   * of its distinct keys.
   */
  public Map<String, Set<Integer>> sizes() throws IOException {
    if (!Files.isDirectory(folder)) {
      throw new IOException(folder + " is not a folder; give --traces a folder of *" + SUFFIX);
    }
    var sizes = new LinkedHashMap<String, Set<Integer>>();
    for (Path table : files(".tsv")) {
      readSizes(table, sizes);
    }
    for (Path file : files(SUFFIX)) {
      String name = file.getFileName().toString();
      String trace = name.substring(0, name.length() - SUFFIX.length());
      if (!sizes.containsKey(trace)) {
        long distinct = Arrays.stream(read(trace)).distinct().count();
        var shares = new TreeSet<Integer>();
        IntStream.of(100, 20, 5).forEach(part -> shares.add((int) Math.max(1, distinct / part)));
        sizes.put(trace, shares);
      }
    }
    if (sizes.isEmpty()) {
      throw new IOException(folder + " holds no trace; their names must end in " + SUFFIX);
    }
    return sizes;
  }

  private void readSizes(Path table, Map<String, Set<Integer>> sizes) throws IOException {
    List<String> lines = Files.readAllLines(table);
    if (lines.isEmpty() || !lines.get(0).startsWith("trace\tsize")) {
      return;
    }
    for (int i = 1; i < lines.size(); i++) {
      if (lines.get(i).isBlank()) {
        continue;
      }
      String[] fields = lines.get(i).split("\t", -1);
      if (fields.length < 2
          || !fields[1].matches("[1-9][0-9]{0,8}")
          || !Files.exists(folder.resolve(fields[0] + SUFFIX))) {
        throw new IOException(
            table + ":" + (i + 1) + ": expected a trace in this folder, a tab and a positive size");
      }
      sizes.computeIfAbsent(fields[0], trace -> new TreeSet<>()).add(Integer.valueOf(fields[1]));
    }
  }

  private List<Path> files(String suffix) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }

  long[] read(String trace) throws IOException {
    Path file = folder.resolve(trace + SUFFIX);
    LongStream.Builder keys = LongStream.builder();
    try (InputStream bytes = Files.newInputStream(file);
        var lines =
            new BufferedReader(new InputStreamReader(new GZIPInputStream(bytes, 1 << 16), UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (!line.isBlank()) {
          keys.add(Long.parseLong(line.strip()));
        }
      }
    } catch (IOException | NumberFormatException e) {
      throw new IOException(file + " must be gzipped, with one decimal key a line: " + e, e);
    }
    long[] all = keys.build().toArray();
    if (all.length == 0) {
      throw new IOException(file + " holds no key");
    }
    return all;
  }
}
