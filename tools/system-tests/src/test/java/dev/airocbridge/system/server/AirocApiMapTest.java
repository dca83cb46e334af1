package dev.airocbridge.system.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.system.Repository;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds docs/airoc-api.md to the code: its members are exported, its values are the constants', and each of its names has
 * a test, which airoc-api-tests.txt lists.
 */
class AirocApiMapTest {
    /** SHA-256 of the header's names, sorted, one to a line. */
    private static final String NAMES_DIGEST = "36f4aa674403747f725d725158aca4e1887877d8741b61ba3a0a755f77cd5655";

    private static final Pattern PLUMBING =
            Pattern.compile("BIT16_TO_8|GATT_GET_RESPONSE_BUFFER_EVT|.*_(in|from)_stream");

    /** How many names each of the header's enumerations has. */
    private static final Map<String, Integer> ENUMERATIONS = Map.ofEntries(
            Map.entry("Status", 51),
            Map.entry("Opcode", 31),
            Map.entry("Disconnect reason", 8),
            Map.entry("Authentication requirement", 5),
            Map.entry("Discovery type", 6),
            Map.entry("Client operation", 12),
            Map.entry("Caching status", 3),
            Map.entry("Client feature", 3),
            Map.entry("Client configuration", 3),
            Map.entry("Server configuration", 2),
            Map.entry("Property", 8),
            Map.entry("Format", 29),
            Map.entry("Transport", 2),
            Map.entry("Role", 3),
            Map.entry("Address type", 4),
            Map.entry("Connect mode", 3));

    private static final Path ROOT = Repository.root();
    private static final String PAGE = read(ROOT.resolve("docs/airoc-api.md"));
    private static final String TESTED_BY = read(
            ROOT.resolve("tools/system-tests/src/test/resources/dev/airocbridge/system/server/airoc-api-tests.txt"));
    private static final String NAMES = PAGE.substring(PAGE.indexOf("## Names"), PAGE.indexOf("## Enumerations"));
    private static final String VALUES = PAGE.substring(PAGE.indexOf("## Enumerations"));
    private static final List<String> EXPORTED = Stream.of("hci-uart", "gatt-core")
            .map(module -> read(ROOT.resolve(module + "/src/main/java/module-info.java")))
            .flatMap(source -> find("exports ([\\w.]+);", source).stream())
            .toList();
    private static final Map<String, List<Path>> TEST_FILES = Stream.of(
                    "gatt-core", "tools/testkit", "tools/system-tests")
            .flatMap(module -> filesUnder(ROOT.resolve(module + "/src/test/java")).stream())
            .collect(Collectors.groupingBy(file -> file.getFileName().toString()));

    private static final Map<String, List<String>> TESTS = new HashMap<>();
    private static final Map<String, Optional<Class<?>>> TYPES = new HashMap<>();

    @Test
    void allOfTheHeadersNamesAreThere() throws NoSuchAlgorithmException {
        List<String> names = rows(NAMES).stream()
                .map(row -> code(row.get(0)).get(0))
                .sorted()
                .toList();
        byte[] digest = MessageDigest.getInstance("SHA-256")
                .digest(String.join("\n", names).getBytes(StandardCharsets.US_ASCII));
        assertThat(names).hasSize(111).doesNotHaveDuplicates();
        assertThat(HexFormat.of().formatHex(digest)).isEqualTo(NAMES_DIGEST);
    }

    @Test
    void eachNameHasAMemberAndATestUnlessItIsPlumbing() {
        assertThat(rows(NAMES)).allSatisfy(row -> {
            assertTested(code(row.get(0)).get(0));
            if (row.get(1).equals("none")) {
                assertThat(code(row.get(0)).get(0)).matches(PLUMBING);
                assertThat(row.get(2)).matches("C plumbing: .+");
            } else {
                assertThat(code(row.get(1))).isNotEmpty().allMatch(AirocApiMapTest::isMember);
            }
        });
    }

    @Test
    void eachEnumerationIsWholeAndTestedAndHasTheSameValues() {
        List<String> sections = List.of(VALUES.split("### ", -1));
        Map<String, String> byTitle = sections.subList(1, sections.size()).stream()
                .collect(Collectors.toMap(section -> section.lines().findFirst().orElseThrow(), section -> section));
        assertThat(byTitle).containsOnlyKeys(ENUMERATIONS.keySet());
        byTitle.forEach((title, section) -> {
            assertTested(title);
            assertThat(rows(section)).as(title).hasSize(ENUMERATIONS.get(title)).allSatisfy(row -> {
                if (!row.get(2).matches("none: .+")) {
                    assertThat(code(row.get(2))).singleElement().matches(AirocApiMapTest::isMember);
                    valueOf(code(row.get(2)).get(0))
                            .ifPresent(value -> assertThat(value).isEqualTo(number(row.get(1))));
                }
            });
        });
    }

    @Test
    void membersNamedInPassingExistToo() {
        assertThat(find("`([A-Z]\\w+\\.[\\w.]+)(?:\\(\\))?`", PAGE)).allMatch(AirocApiMapTest::isMember);
    }

    @Test
    void theResolversRefuseWhatIsAbsentHiddenOrNoTest() {
        assertThat(List.of("GattServer.absent", "Absent", "Servers.serve", "Attribute.declaration", "GattServer.wait"))
                .noneMatch(AirocApiMapTest::isMember);
        assertThat(List.of("AirocApiMapTest.absent", "AbsentTest.any", "ConnectionApiTest.close"))
                .noneMatch(AirocApiMapTest::isTest);
        assertThat(valueOf("GattStatus.OUT_OF_RANGE")).contains(0xFF);
        assertThat(valueOf("Property.NOTIFY")).contains(0x10);
    }

    private static void assertTested(String name) {
        assertThat(TESTED_BY.lines().filter(line -> line.startsWith(name + ": ")))
                .as(name)
                .singleElement()
                .satisfies(line ->
                        assertThat(line.substring(name.length() + 2).split(" ")).allMatch(AirocApiMapTest::isTest));
    }

    private static int number(String cell) {
        return cell.startsWith("bit ") ? 1 << Integer.parseInt(cell.substring(4)) : Integer.decode(cell);
    }

    private static Optional<Class<?>> type(String name) {
        return TYPES.computeIfAbsent(name, AirocApiMapTest::load);
    }

    private static Optional<Class<?>> load(String name) {
        for (String exported : EXPORTED) {
            try {
                Class<?> found = Class.forName(exported + "." + name.replace('.', '$'));
                return Modifier.isPublic(found.getModifiers()) ? Optional.of(found) : Optional.empty();
            } catch (ClassNotFoundException expected) {
                continue;
            }
        }
        return Optional.empty();
    }

    private static Optional<Class<?>> owner(String member) {
        return type(member.substring(0, Math.max(0, member.lastIndexOf('.'))));
    }

    private static String simpleName(String member) {
        return member.substring(member.lastIndexOf('.') + 1);
    }

    private static Optional<Field> field(String member) {
        return owner(member).stream()
                .flatMap(type -> Arrays.stream(type.getFields()))
                .filter(field -> field.getName().equals(simpleName(member)))
                .findAny();
    }

    private static boolean isMember(String name) {
        return field(name).isPresent()
                || owner(name).stream()
                        .flatMap(type -> Arrays.stream(type.getMethods()))
                        .filter(method -> method.getDeclaringClass() != Object.class)
                        .anyMatch(method -> method.getName().equals(simpleName(name)))
                || type(name).isPresent();
    }

    private static Optional<Object> valueOf(String member) {
        return field(member)
                .flatMap(field -> Arrays.stream(field.getType().getMethods())
                        .filter(method -> Set.of("code", "bit").contains(method.getName()))
                        .findAny()
                        .map(method -> call(method, field)));
    }

    private static Object call(Method method, Field constant) {
        try {
            return method.invoke(constant.get(null));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** By its source, as other modules' tests are not on this class path. */
    private static boolean isTest(String name) {
        String file = name.substring(0, Math.max(0, name.indexOf('.'))) + ".java";
        return TESTS.computeIfAbsent(file, AirocApiMapTest::testsIn).contains(simpleName(name));
    }

    private static List<String> testsIn(String file) {
        return TEST_FILES.getOrDefault(file, List.of()).stream()
                .map(AirocApiMapTest::read)
                .filter(source -> !source.contains("\n    @Disabled"))
                .flatMap(
                        source -> find("\n    @(?:Parameterized)?Test\\b(?s:.*?)\n    void (\\w+)\\(", source).stream())
                .toList();
    }

    /** The cells of each table row that starts with a name. */
    private static List<List<String>> rows(String text) {
        List<List<String>> rows = new ArrayList<>();
        text.lines()
                .filter(line -> line.startsWith("| `"))
                .forEach(line -> rows.add(Arrays.stream(line.substring(1).split("\\|", -1))
                        .map(String::strip)
                        .toList()));
        return rows;
    }

    private static List<String> code(String text) {
        return find("`([^`]+)`", text);
    }

    private static List<String> find(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static List<Path> filesUnder(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
