package dev.airocbridge.system.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** What a module exports must be usable with nothing but what is exported. */
class ExportedApiTest {
    private static final Pattern EXPORT = Pattern.compile("exports ([\\w.]+);");

    static Set<String> exported() throws IOException {
        Set<String> exported = new HashSet<>();
        for (String module : List.of("hci-uart", "gatt-core", "bench", "tools/emulator", "tools/testkit")) {
            Path descriptor = Path.of(System.getProperty("project.root"), module, "src/main/java/module-info.java");
            EXPORT.matcher(Files.readString(descriptor)).results().forEach(found -> exported.add(found.group(1)));
        }
        return exported;
    }

    @Test
    void nullnessIsDeclaredForUsersOfTheClassPathToo() throws IOException {
        assertThat(exported())
                .isNotEmpty()
                .allMatch(name -> LayeringTest.PRODUCT.getPackage(name).isAnnotatedWith(NullMarked.class));
    }

    /** So whatever the shell does with a device, an application can do too. */
    @Test
    void theShellUsesOnlyWhatIsExported() throws IOException {
        Set<String> exported = exported();
        List<JavaClass> used = usedBy("shell");
        assertThat(used).hasSizeGreaterThan(30).allMatch(type -> isVisible(type, exported));
        // The code that it shares with other commands also checks ranges, and formats text and hex.
        assertThat(usedBy("gatt", "peer", "event"))
                .filteredOn(type -> !isVisible(type, exported))
                .map(JavaClass::getSimpleName)
                .isSubsetOf("Require", "Text", "Bytes");
    }

    @Test
    void onlyTheShellsTerminalLoadsJline() {
        assertThat(LayeringTest.PRODUCT.stream()
                        .filter(type -> type.getDirectDependenciesFromSelf().stream()
                                .anyMatch(use -> use.getTargetClass().getName().startsWith("org.jline.")))
                        .map(JavaClass::getName))
                .isNotEmpty()
                .allMatch(name -> name.startsWith("dev.airocbridge.cli.shell.TerminalInput"));
    }

    /** The library's types that these packages of the command depend on. */
    private static List<JavaClass> usedBy(String... packages) {
        return Stream.of(packages)
                .flatMap(name -> LayeringTest.PRODUCT.getPackage("dev.airocbridge.cli." + name).getClasses().stream())
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .map(use -> use.getTargetClass().getBaseComponentType())
                .filter(type -> type.getName().matches("dev\\.airocbridge\\.(?!cli\\.).*"))
                .distinct()
                .toList();
    }

    @Test
    void noPublicSignatureNamesAHiddenType() throws IOException {
        Set<String> exported = exported();
        List<JavaClass> api = LayeringTest.PRODUCT.stream()
                .filter(type -> isVisible(type, exported))
                .toList();
        assertThat(api).hasSizeGreaterThan(100);

        List<String> leaks = new ArrayList<>();
        Predicate<JavaClass> hidden =
                used -> used.getPackageName().startsWith("dev.airocbridge") && !isVisible(used, exported);
        for (JavaClass type : api) {
            Stream.concat(type.getSuperclass().stream(), type.getInterfaces().stream())
                    .flatMap(supertype -> supertype.getAllInvolvedRawTypes().stream())
                    .filter(hidden)
                    .forEach(used -> leaks.add(type.getName() + " inherits " + used.getName()));
            for (JavaMember member : type.getMembers()) {
                if (isOpen(member.getModifiers())) {
                    member.getAllInvolvedRawTypes().stream()
                            .filter(hidden)
                            .forEach(used -> leaks.add(member.getFullName() + " names " + used.getName()));
                }
            }
        }
        assertThat(leaks).isEmpty();
    }

    private static boolean isVisible(JavaClass type, Set<String> exported) {
        return exported.contains(type.getPackageName())
                && isOpen(type.getModifiers())
                && type.getEnclosingClass()
                        .map(outer -> isVisible(outer, exported))
                        .orElse(true);
    }

    private static boolean isOpen(Set<JavaModifier> modifiers) {
        return (modifiers.contains(JavaModifier.PUBLIC) || modifiers.contains(JavaModifier.PROTECTED))
                && !modifiers.contains(JavaModifier.SYNTHETIC);
    }
}
