package dev.airocbridge.system.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExamplesTest {
    private static final Path ROOT = Path.of(System.getProperty("project.root"));

    @Test
    void theCentralTalksToThePeripheral() throws InterruptedException {
        assumeTrue(Emulator.supportsPtys());
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        PrintStream console = System.out;
        try (Emulator emulator = Emulator.realTime()) {
            String[] first = {
                emulator.addBoard(BoardOptions.builder().build()).openPty().name()
            };
            String[] second = {
                emulator.addBoard(BoardOptions.builder().build()).openPty().name()
            };
            FutureTask<Void> peripheral = new FutureTask<>(() -> Peripheral.main(first), null);
            Thread thread = new Thread(peripheral);
            thread.start();
            try {
                System.setOut(new PrintStream(printed, true, UTF_8));
                Central.main(second);
            } finally {
                System.setOut(console);
                thread.interrupt();
                thread.join();
            }
            assertThat(peripheral)
                    .failsWithin(Duration.ZERO)
                    .withThrowableThat()
                    .withCauseInstanceOf(CancellationException.class);
        }
        assertThat(printed.toString(UTF_8).lines()).containsExactly("read: hello", "notified: ping");
    }

    @Test
    void streamingWaitsOrSaysNoWhenTheQueueIsFull() {
        Uuid uuid = Uuid.of16(0xFFF1);
        GattDatabase database =
                GattDatabase.of(Service.primary(uuid).add(Characteristic.builder(uuid, Property.NOTIFY)));
        HostOptions smallQueue = HostOptions.defaults().withQueueBytes(4096);
        List<Integer> received = new ArrayList<>();
        VirtualClock clock = VirtualClock.create();
        try (Emulator emulator = Emulator.on(clock);
                BleHost central = BleHost.open(
                        emulator.addBoard(BoardOptions.builder().build()).port());
                BleHost peripheral = BleHost.open(
                        ControllerOptions.of(
                                emulator.addBoard(BoardOptions.builder().build())
                                        .port()),
                        smallQueue)) {
            peripheral.serve(database);
            peripheral.advertise(Advertising.of("counter")).await();
            GattClient client = central.connect(peripheral.address()).await().client();
            var remote = client.discover(uuid, uuid).await();
            client.subscribe(remote, value -> received.add(value.i32(0))).await();
            ValueSender sender = peripheral.accept().await().server().notifications(database.characteristic(uuid));

            Streaming.count(sender, 1000);
            client.rediscover().await(); // its answers come after the last value
            assertThat(received).isEqualTo(IntStream.range(0, 1000).boxed().toList());

            int accepted = 0;
            while (Streaming.offer(sender, new byte[4])) {
                accepted++;
            }
            assertThat(sender.isCongested()).isTrue();
            sender.flush().await();
            client.rediscover().await();
            assertThat(received).hasSize(1000 + accepted);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Peripheral", "Central"})
    void eachIsUnderThirtyLinesAndTheDocsShowAllOfIt(String name) throws IOException {
        assertThat(source(name).lines()).hasSizeLessThan(30);
        assertThat(documented()).contains(source(name).replaceFirst("package .*\n\n", ""));
    }

    @Test
    void theDocsShowNoCodeThatIsNotCompiled() throws IOException {
        String compiled = unindented(source("Peripheral") + source("Central") + source("Streaming"));
        assertThat(documented())
                .hasSize(4)
                .allSatisfy(code -> assertThat(compiled).contains(unindented(code)));
    }

    private static String source(String name) throws IOException {
        return Files.readString(
                ROOT.resolve("tools/system-tests/src/test/java/dev/airocbridge/system/examples/" + name + ".java"));
    }

    private static List<String> documented() throws IOException {
        return Pattern.compile("(?s)```java\n(.*?)```")
                .matcher(Files.readString(ROOT.resolve("docs/library.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    private static String unindented(String code) {
        return code.replaceAll("(?m)^ +", "");
    }
}
