package dev.airocbridge.system.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.file.DatabaseFile;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.system.Repository;
import dev.airocbridge.uuid.Uuid;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compiles and runs what is in docs/examples, and holds the pages that show it to the files. */
class ExamplesTest {
    private static final Path DOCS = Repository.root().resolve("docs");
    private static final Path EXAMPLES = DOCS.resolve("examples");

    @TempDir
    static Path classes;

    @BeforeAll
    static void compile() throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
        arguments.addAll(List.of("-cp", System.getProperty("java.class.path")));
        files(EXAMPLES, ".java").forEach(file -> arguments.add(file.toString()));
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        int exit = ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments.toArray(String[]::new));
        assertThat(exit).as(messages.toString(UTF_8)).isZero();
    }

    private static Void run(String program, String... args) throws IOException, ReflectiveOperationException {
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {classes.toUri().toURL()}, ExamplesTest.class.getClassLoader())) {
            loader.loadClass(program).getMethod("main", String[].class).invoke(null, (Object) args);
            return null;
        }
    }

    private static List<String> printedBy(String program, String... args)
            throws IOException, ReflectiveOperationException {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        PrintStream console = System.out;
        try {
            System.setOut(new PrintStream(printed, true, UTF_8));
            run(program, args);
        } finally {
            System.setOut(console);
        }
        return printed.toString(UTF_8).lines().toList();
    }

    @Test
    void theCentralTalksToThePeripheral() throws Exception {
        assumeTrue(Emulator.supportsPtys());
        try (Emulator emulator = Emulator.realTime()) {
            String first = emulator.addBoard().openPty().name();
            String second = emulator.addBoard().openPty().name();
            FutureTask<Void> peripheral = new FutureTask<>(() -> run("Peripheral", first));
            Thread thread = new Thread(peripheral);
            thread.start();
            try {
                assertThat(printedBy("Central", second)).containsExactly("read: hello", "notified: ping");
            } finally {
                thread.interrupt();
                thread.join();
            }
            assertThat(peripheral)
                    .failsWithin(Duration.ZERO)
                    .withThrowableThat()
                    .withRootCauseInstanceOf(CancellationException.class);
        }
    }

    @Test
    void streamingWaitsOrSaysNoWhenTheQueueIsFull() throws Exception {
        List<String> printed = printedBy("Streaming");
        assertThat(printed).hasSize(3).startsWith("received in order: true", "congested: true");
        assertThat(printed.get(2)).matches("accepted ([1-9]\\d+), received \\1");
    }

    @Test
    void aChannelCarriesBlocksOneWayAndTheirSumBack() throws Exception {
        assertThat(printedBy("Channels")).containsExactly("reply: 25000", "sent: 25000");
    }

    @Test
    void aVendorCommandAndEventCanBeStubbed() throws Exception {
        assertThat(printedBy("VendorCommand")).containsExactly("reply: 2a 00", "event: 70 01");
    }

    @Test
    void theSampleDatabaseIsServedWithoutAWarning() {
        DatabaseFile file = DatabaseFile.read(EXAMPLES.resolve("design.cybt"));
        assertThat(file.warnings()).isEmpty();
        try (Emulator emulator = Emulator.on(VirtualClock.create());
                BleHost kettle = BleHost.open(emulator.addBoard().port());
                BleHost central = BleHost.open(emulator.addBoard().port())) {
            kettle.serve(file.database());
            kettle.advertise(Advertising.of("Kettle")).await();
            GattClient client = central.connect(kettle.address()).await().client();
            assertThat(client.discover(Uuid.of16(0x180F), Uuid.of16(0x2A19))
                            .then(client::read)
                            .await())
                    .containsExactly(87);
        }
    }

    @Test
    void everyDatabaseThatAPageServesExists() throws IOException {
        List<String> served = new ArrayList<>();
        for (Path page : files(DOCS, ".md")) {
            served.addAll(find("(?:--db|db show) (\\S+\\.cybt)", page));
        }
        assertThat(served)
                .isNotEmpty()
                .allMatch(name -> Files.exists(Repository.root().resolve(name)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Peripheral.java", "Central.java"})
    void eachIsUnderThirtyLinesAndTheDocsShowAllOfIt(String name) throws IOException {
        String source = Files.readString(EXAMPLES.resolve(name));
        assertThat(source.lines()).hasSizeLessThan(30);
        assertThat(documented()).contains(source);
    }

    @Test
    void theDocsShowNoCodeThatIsNotCompiled() throws IOException {
        StringBuilder compiled = new StringBuilder();
        for (Path source : files(EXAMPLES, ".java")) {
            compiled.append(unindented(Files.readString(source)));
        }
        assertThat(documented())
                .hasSizeGreaterThanOrEqualTo(5)
                .allSatisfy(code -> assertThat(compiled).contains(unindented(code)));
    }

    private static List<Path> files(Path folder, String ending) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(ending)).toList();
        }
    }

    private static List<String> documented() throws IOException {
        List<String> code = new ArrayList<>();
        for (String page : List.of("library.md", "channels.md")) {
            code.addAll(find("(?s)```java\n(.*?)```", DOCS.resolve(page)));
        }
        return code;
    }

    private static List<String> find(String regex, Path page) throws IOException {
        return Pattern.compile(regex)
                .matcher(Files.readString(page))
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    private static String unindented(String code) {
        return code.replaceAll("(?m)^ +", "");
    }
}
