package dev.satsuma.jcache.internal.copy;

import dev.satsuma.jcache.internal.copy.Specimens.Colour;
import dev.satsuma.jcache.internal.copy.Specimens.Link;
import dev.satsuma.jcache.internal.copy.Specimens.Pair;
import dev.satsuma.jcache.internal.copy.Specimens.Tag;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Builds a graph from a seed: chains about as long as the copier's depth limit, and tags that are
 * shared between them and the hashed collections that hang from them. It has no cycle.
 */
final class DeepGraph {
  private final Random random;
  private final List<Tag> tags = new ArrayList<>();
  private final List<Object> parts = new ArrayList<>(List.of("leaf"));

  private DeepGraph(long seed) {
    random = new Random(seed);
  }

  static Object of(long seed) {
    var graph = new DeepGraph(seed);
    graph.newTag();
    for (int left = 5 + graph.random.nextInt(20); left > 0; left--) {
      graph.parts.add(graph.next());
    }
    Object root = new Link(graph.recentPart(), new Link(graph.anyTag(), graph.recentPart()));
    return graph.random.nextBoolean() ? root : Link.chain(120 + graph.random.nextInt(12), root);
  }

  private Object next() {
    return switch (random.nextInt(8)) {
      case 0 -> Link.chain(random.nextBoolean() ? 3 : 120 + random.nextInt(12), recentPart());
      case 1, 2 -> newTag();
      case 3, 4 -> hashed(anyTag(), anyTag());
      case 5 -> new Pair(recentPart(), 0, "", anyTag());
      default -> new Link(recentPart(), recentPart());
    };
  }

  private Tag newTag() {
    Object detail = new Pair(random.nextBoolean() ? recentPart() : null, 0, "", null);
    Object name = Link.chain(random.nextInt(4), "tag" + tags.size());
    tags.add(new Tag(detail, Colour.RED, name));
    return tags.get(tags.size() - 1);
  }

  private Object hashed(Tag first, Tag second) {
    return switch (random.nextInt(6)) {
      case 0 -> Set.of(first, "a", "b");
      case 1 -> new HashMap<>(Map.of(first, recentPart()));
      case 2 -> new ConcurrentHashMap<>(Map.of(first, second));
      case 3 -> new TreeSet<>(List.of(first, second));
      default -> new HashSet<>(List.of(first, second));
    };
  }

  private Tag anyTag() {
    return tags.get(random.nextInt(tags.size()));
  }

  private Object recentPart() {
    return parts.get(Math.max(0, parts.size() - 1 - random.nextInt(4)));
  }
}
