import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.SpecParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Writes the metadata from which an IDE completes {@code satsuma.*} in {@code application.yml}. The
 * options are the provider's, and their descriptions are the rows of the tables in the docs, so
 * neither can fall behind. The arguments are the folder of the docs and the file to write.
 */
public final class Metadata {
  private static final String STRING = "java.lang.String";
  private static final String BOOLEAN = "java.lang.Boolean";
  private static final String MAP = "java.util.Map<java.lang.String,java.lang.String>";
  private static final Pattern SHARED_OPTION = Pattern.compile("`(shared\\.\\w+)`");

  private Metadata() {}

  public static void main(String[] args) throws IOException {
    List<String[]> options = new ArrayList<>(rows(Path.of(args[0], "configuration.md")));
    options.addAll(rows(Path.of(args[0], "loading.md")));
    List<String> properties = new ArrayList<>();
    List<String> specs = new ArrayList<>();
    properties.add(property("cache", MAP, "The spec of each cache that exists from the start."));
    properties.add(property("template", MAP, "Specs by pattern of names, in which * is any text."));
    properties.add(property("shared", STRING, "The URI of the Redis that shares every cache."));
    properties.add(property("spring.config", STRING, "The location of a settings file."));
    properties.add(
        property(
            "spring.transactionAware",
            BOOLEAN,
            "Whether changes made in a transaction wait for its commit, as they do by default."));
    for (Option option : Option.values()) {
      String meaning =
          options.stream()
              .filter(row -> row[1].matches(".*`" + Pattern.quote(option.toString()) + "[`=].*"))
              .map(row -> row[row.length - 1])
              .findFirst()
              .orElse("");
      boolean isFlag = isFlag(option);
      properties.add(property("defaults." + option, isFlag ? BOOLEAN : STRING, meaning));
      specs.add(
          "{\"value\": \"%s\", \"description\": %s}"
              .formatted(isFlag ? option : option + "=", text(meaning)));
    }
    for (String[] row : rows(Path.of(args[0], "shared-caches.md"))) {
      if (row.length == 4) {
        SHARED_OPTION
            .matcher(row[1])
            .results()
            .forEach(found -> properties.add(property(found.group(1), STRING, row[3])));
      }
    }
    String hint = "{\"name\": \"satsuma.%s.values\", \"providers\": [{\"name\": \"any\"}], ";
    String values = "\"values\": [\n" + String.join(",\n", specs) + "]}";
    Path file = Path.of(args[1]);
    Files.createDirectories(file.getParent());
    Files.writeString(
        file,
        "{\"properties\": [\n%s],\n\"hints\": [\n%s,\n%s]}\n"
            .formatted(
                String.join(",\n", properties),
                hint.formatted("cache") + values,
                hint.formatted("template") + values));
  }

  /** Returns the cells of each table row of a page. The first cell has the index 1. */
  private static List<String[]> rows(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("| `"))
        .map(line -> line.split("(?<!\\\\)\\|"))
        .toList();
  }

  private static boolean isFlag(Option option) {
    try {
      return SpecParser.parse(option.toString(), EnumSet.of(option)).get(option) instanceof Boolean;
    } catch (IllegalArgumentException needsValue) {
      return false;
    }
  }

  private static String property(String name, String type, String meaning) {
    String kebab = name.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    return "{\"name\": \"satsuma.%s\", \"type\": \"%s\", \"description\": %s}"
        .formatted(kebab, type, text(meaning));
  }

  /** Returns Markdown as a JSON string of plain text. */
  private static String text(String markdown) {
    String plain =
        markdown.strip().replaceAll("\\[(.*?)]\\(.*?\\)", "$1").replaceAll("[`\\\\]", "");
    return '"' + plain.replace("\"", "\\\"") + '"';
  }
}
