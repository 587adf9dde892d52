package dev.satsuma.compatibility;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Compares what two jars of one module export, with japicmp. */
final class ApiComparison {
  private ApiComparison() {}

  static List<Path> classPath() {
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .map(Path::of)
        .toList();
  }

  /** Describes each change that can keep a program for the old jar from compiling or linking. */
  static List<String> breaks(Path released, Path present) {
    ModuleDescriptor before = descriptor(released);
    ModuleDescriptor after = descriptor(present);
    List<String> breaks = new ArrayList<>();
    if (!after.name().equals(before.name())) {
      breaks.add("The module " + before.name() + " is now called " + after.name());
    }

    var options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(classPathWith(released));
    options.setNewClassPath(classPathWith(present));
    for (String exported : exports(before)) {
      options.getFilters().getIncludes().add(new JavadocLikePackageFilter(exported, true));
      if (!exports(after).contains(exported)) {
        breaks.add("The package " + exported + " is no longer exported");
      }
    }
    List<JApiClass> types =
        new JarArchiveComparator(options)
            .compare(
                new JApiCmpArchive(released.toFile(), "released"),
                new JApiCmpArchive(present.toFile(), "present"));
    if (types.isEmpty()) {
      throw new IllegalStateException("No exported class was found in " + released);
    }
    for (JApiClass type : types) {
      if (!type.isBinaryCompatible() || !type.isSourceCompatible()) {
        breaks.add(describe(type));
      }
    }
    return breaks;
  }

  private static ModuleDescriptor descriptor(Path jar) {
    return ModuleFinder.of(jar).findAll().iterator().next().descriptor();
  }

  /** A package that is exported only to Satsuma's other modules is not part of the API. */
  private static Set<String> exports(ModuleDescriptor module) {
    return module.exports().stream()
        .filter(export -> !export.isQualified())
        .map(ModuleDescriptor.Exports::source)
        .collect(Collectors.toSet());
  }

  private static List<String> classPathWith(Path jar) {
    List<String> entries = new ArrayList<>(List.of(jar.toString()));
    classPath().stream()
        .filter(entry -> entry.toString().endsWith(".jar"))
        .filter(entry -> !entry.getFileName().toString().startsWith("satsuma"))
        .forEach(entry -> entries.add(entry.toString()));
    return entries;
  }

  private static String describe(JApiClass type) {
    Options options = Options.newDefault();
    options.setOutputOnlyModifications(true);
    return new StdoutOutputGenerator(options, new ArrayList<>(List.of(type))).generate();
  }
}
