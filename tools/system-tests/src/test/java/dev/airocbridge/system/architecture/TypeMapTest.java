package dev.airocbridge.system.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.system.Repository;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class TypeMapTest {
    private static final Pattern CODE = Pattern.compile("`([\\w.]+)`");

    @Test
    void eachTypeIsInThePackageThatTheLibraryPageNames() throws IOException, ClassNotFoundException {
        String page = Files.readString(Repository.root().resolve("docs/library.md"));
        List<String> rows = page.substring(page.indexOf("## Where the types are"), page.indexOf("## Threads"))
                .lines()
                .filter(line -> line.startsWith("| `"))
                .toList();
        assertThat(rows).isNotEmpty();
        for (String row : rows) {
            List<String> names =
                    CODE.matcher(row).results().map(found -> found.group(1)).toList();
            String name = "dev.airocbridge." + names.get(0);
            assertThat(ExportedApiTest.exported()).contains(name);
            for (String type : names.subList(1, names.size())) {
                assertThat(Class.forName(name + "." + type, false, getClass().getClassLoader()))
                        .isPublic();
            }
        }
    }
}
