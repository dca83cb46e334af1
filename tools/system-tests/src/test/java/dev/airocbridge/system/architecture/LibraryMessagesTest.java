package dev.airocbridge.system.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.system.Repository;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Someone who calls a library has no command line, so a message that names an option also names the Java call. */
class LibraryMessagesTest {
    private static final List<String> LIBRARIES =
            List.of("hci-uart", "gatt-core", "bench", "tools/emulator", "tools/testkit");

    /** Not exported, so only the command can call them, and their text is its report. */
    private static final Pattern BENCHMARK =
            Pattern.compile("package dev\\.airocbridge\\.bench\\.(model|report|result|run)\\b");

    private static final Pattern LITERAL = Pattern.compile("\"((?:[^\"\\\\\\n]|\\\\.)*+)\"");
    private static final Pattern WHOLE_COMMAND = Pattern.compile("[`']airoc [^`']*[`']");
    private static final Pattern OPTION =
            Pattern.compile("(?<![\\w(-])--[a-z][a-z0-9-]+|(?<=[a-z] )-[A-Z]\\b|\\(--[a-z-]+\\)");
    private static final Pattern JAVA_PART = Pattern.compile("In Java: (.*?)(\\. |\\.?$)", Pattern.MULTILINE);
    private static final Pattern CALL = Pattern.compile("([A-Z]\\w+)\\.([a-z]\\w*)");

    private static final Map<Path, String> SOURCES = new HashMap<>();

    @BeforeAll
    static void readSources() throws IOException {
        for (String library : LIBRARIES) {
            try (Stream<Path> files = Files.walk(Repository.root().resolve(library + "/src/main/java"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    SOURCES.put(file, Files.readString(file));
                }
            }
        }
    }

    /** The string literals of some code, joined as the code would join them, with a line for each statement. */
    private static String textOf(String code) {
        return Stream.of(code.split(";\\R"))
                .map(statement -> LITERAL.matcher(statement)
                        .results()
                        .map(found -> found.group(1))
                        .collect(Collectors.joining(" ")))
                .collect(Collectors.joining("\n"));
    }

    @Test
    void eachMethodThatNamesAnOptionNamesTheJavaCall() {
        List<String> naming = new ArrayList<>();
        List<String> lacking = new ArrayList<>();
        SOURCES.forEach((file, source) -> {
            for (String member : source.split("\\R\\R(?=    \\S)")) {
                String text = WHOLE_COMMAND.matcher(textOf(member)).replaceAll("");
                List<String> options =
                        OPTION.matcher(text).results().map(MatchResult::group).toList();
                if (!options.isEmpty() && !BENCHMARK.matcher(source).find()) {
                    boolean named = text.contains("In Java: ") || member.contains("IN_JAVA");
                    (named ? naming : lacking).add(file.getFileName() + ": " + options);
                }
            }
        });
        assertThat(lacking).as("messages that need 'In Java: Class.method.'").isEmpty();
        assertThat(naming).hasSizeGreaterThan(10);
    }

    @Test
    void eachCallThatAMessageNamesExists() {
        List<MatchResult> calls = SOURCES.values().stream()
                .flatMap(source -> JAVA_PART.matcher(textOf(source)).results())
                .flatMap(part -> CALL.matcher(part.group(1)).results())
                .toList();

        assertThat(calls).hasSizeGreaterThan(10);
        assertThat(calls.stream()
                        .filter(call -> !exists(call.group(1), call.group(2)))
                        .map(MatchResult::group))
                .isEmpty();
    }

    /** As a method or a record's component, of a class outside the internal packages. */
    private static boolean exists(String type, String member) {
        Pattern declared = Pattern.compile("[\\w>] " + member + "[(,)]");
        return SOURCES.entrySet().stream()
                .filter(source -> source.getKey().endsWith(type + ".java")
                        && !source.getValue().contains(".internal;"))
                .anyMatch(source -> declared.matcher(source.getValue()).find());
    }
}
