package dev.airocbridge.cli;

import static dev.airocbridge.gatt.db.Property.AUTHENTICATED_SIGNED_WRITES;
import static dev.airocbridge.gatt.db.Property.INDICATE;
import static dev.airocbridge.gatt.db.Property.NOTIFY;
import static dev.airocbridge.gatt.db.Property.READ;
import static dev.airocbridge.gatt.db.Property.WRITE;
import static dev.airocbridge.gatt.db.Property.WRITE_WITHOUT_RESPONSE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** An emulated peripheral named Sensor, and a second board on a pty from which the command talks to it. */
final class RemoteDevice implements AutoCloseable {
    static final Uuid BATTERY = Uuid.of16(0x180F);
    static final Uuid VENDOR = Uuid.parse("b1c20001-e4f5-4617-8239-4a5b6c7d8e9f");
    static final int LEVEL = 0x22;
    static final int BLOB = 0x32;
    static final int SECRET = 0x34;
    static final int ALERT = 0x36;

    final Emulator emulator = Emulator.realTime();
    final Board own = addBoard();
    final BleHost host = BleHost.open(ControllerOptions.of(addBoard().port()));
    final GattDatabase database = GattDatabase.of(
            StandardServices.genericAccess("Sensor"),
            StandardServices.genericAttribute(),
            Service.primary(BATTERY)
                    .at(0x20)
                    .add(Characteristic.builder(Uuid.of16(0x2A19), READ, NOTIFY, INDICATE)
                            .value(new byte[] {100})),
            Service.primary(VENDOR)
                    .at(0x30)
                    .add(Characteristic.builder(Uuid.of16(0xFFF1), READ, WRITE)
                            .value("\u001b[2J")
                            .maxLength(512))
                    .add(Characteristic.builder(Uuid.of16(0xFFF1), READ)
                            .value("key")
                            .protect(Protection.ENCRYPTED))
                    .add(Characteristic.builder(
                            Uuid.of16(0x2A06), WRITE_WITHOUT_RESPONSE, AUTHENTICATED_SIGNED_WRITES)));
    final ServedDatabase served = host.serve(database);

    private final BlockingQueue<String> written = new LinkedBlockingQueue<>();
    private final String port = own.openPty().name();
    private final Path stateDir;

    RemoteDevice(Path stateDir) {
        this.stateDir = stateDir;
        served.onWrite(characteristic(ALERT), (client, value) -> written.add(Bytes.hex(value.toByteArray())));
        advertise(Advertising.builder().name("Sensor").services(BATTERY));
    }

    Board addBoard() {
        return emulator.addBoard(BoardOptions.builder().unpaced(true).build());
    }

    void advertise(Advertising.Builder advertising) {
        host.advertise(advertising.interval(Duration.ofMillis(20)).build()).await();
    }

    Characteristic characteristic(int valueHandle) {
        return database.characteristicAt(valueHandle);
    }

    String nextAlert() throws InterruptedException {
        return written.poll(1, TimeUnit.MINUTES);
    }

    /** The words of the command are separated by spaces; more arguments may follow. */
    Cli start(String command, Object... more) {
        return Cli.start(Stream.of(command.split(" "), more, new Object[] {"--port", port, "--state-dir", stateDir})
                .flatMap(Arrays::stream)
                .toArray());
    }

    Cli.Result run(String command, Object... more) {
        return start(command, more).await();
    }

    /** For a command that must succeed. */
    String output(String command, Object... more) {
        Cli.Result result = run(command, more);
        assertThat(result.exit()).as(result.err()).isZero();
        return result.out().strip();
    }

    @Override
    public void close() {
        try (emulator) {
            host.close();
        }
    }
}
