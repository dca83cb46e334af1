package dev.airocbridge.system.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.system.Repository;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each package is small enough to take in, and says what it is for and whether it is API. */
class PackagesTest {
    /** The aim is 25. The margin lets a change add a class without having to split the package first. */
    private static final int MOST_CLASSES = 27;

    private static final String INFO = "package-info.java";
    private static final List<String> MODULES =
            List.of("hci-uart", "gatt-core", "bench", "tools/emulator", "tools/testkit", "tools/cli");

    /** The source files of each package of the product. */
    private static Map<String, List<Path>> packages() throws IOException {
        Map<String, List<Path>> packages = new TreeMap<>();
        for (String module : MODULES) {
            Path sources = Repository.root().resolve(module).resolve("src/main/java");
            try (Stream<Path> files = Files.walk(sources.resolve("dev"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    String name =
                            sources.relativize(file.getParent()).toString().replaceAll("[/\\\\]", ".");
                    packages.computeIfAbsent(name, unused -> new ArrayList<>()).add(file);
                }
            }
        }
        assertThat(packages).hasSizeGreaterThan(50);
        return packages;
    }

    @Test
    void noPackageIsCrowded() throws IOException {
        packages()
                .forEach((name, files) -> assertThat(files.stream()
                                .filter(file -> !file.endsWith(INFO))
                                .count())
                        .as("the classes in %s; split it by job", name)
                        .isLessThanOrEqualTo(MOST_CLASSES));
    }

    @Test
    void eachPackageSaysWhatItIsForAndWhetherItIsApi() throws IOException {
        Set<String> exported = ExportedApiTest.exported();
        for (Map.Entry<String, List<Path>> entry : packages().entrySet()) {
            Path info = entry.getValue().get(0).resolveSibling(INFO);
            assertThat(info).exists();
            String text = Files.readString(info).replaceAll("\\s+(\\* )?", " ");
            assertThat(text)
                    .as("%s", info)
                    .containsPattern("^/\\*\\* (\\S+ ){4,}.*\\*/")
                    .contains("@NullMarked")
                    .containsPattern(exported.contains(entry.getKey()) ? "is API" : "Not API|Not exported");
        }
    }

    @Test
    void packagesAreExportedOnlyToModulesThatExist() throws IOException {
        StringBuilder descriptors = new StringBuilder();
        for (String module : MODULES) {
            Path descriptor = Repository.root().resolve(module).resolve("src/main/java/module-info.java");
            descriptors.append(Files.exists(descriptor) ? Files.readString(descriptor) : "");
        }
        assertThat(Pattern.compile("exports \\S+ to\\s+([^;]+);")
                        .matcher(descriptors)
                        .results()
                        .flatMap(targets -> Stream.of(targets.group(1).split(",\\s*"))))
                .isNotEmpty()
                .allMatch(target -> descriptors.indexOf("module " + target + " {") >= 0);
    }
}
