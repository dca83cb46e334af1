package dev.airocbridge.gap.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** A started controller without a host, whose script accepts every command of GAP. */
public class ScriptedController implements AutoCloseable {
    public static final Address PEER = Address.parse("01:02:03:04:05:06");
    public static final String PEER_WIRE = "06 05 04 03 02 01";
    static final Address OTHER = Address.parse("C1:02:03:04:05:07/random");

    public final ScriptedPort port = new ScriptedPort();
    public final VirtualClock clock = port.timebase();
    public final ManagedController controller;

    public ScriptedController(Consumer<ScriptedPort> quirks) {
        for (int opcode : new int[] {
            0x2005, 0x2006, 0x2008, 0x2009, 0x200A, 0x200B, 0x200C, 0x2011, 0x2012, 0x0C13, 0x0C1A, 0x0C56, 0x0C7A
        }) {
            port.complete(opcode, "");
        }
        for (int opcode : new int[] {0x200D, 0x2013, 0x2016, 0x2032, 0x0405, 0x0409, 0x040A, 0x0411, 0x0413}) {
            port.on(opcode, parameters -> ScriptedPort.commandStatus(opcode, 0));
        }
        port.complete(0x2022, "40 00");
        port.on(0x200E, parameters -> ScriptedPort.commandComplete(0x200E, "00 ") + failedToConnect(0x02));
        port.on(
                0x0406,
                parameters ->
                        ScriptedPort.commandStatus(0x0406, 0) + " 04 05 04 00 " + Bytes.hex(parameters, 0, 2) + " 16");
        quirks.accept(port);
        controller = ManagedController.open(ControllerOptions.of(port).withRecovery(true));
        port.takeCommands();
    }

    /** Makes the controller dual-mode, with three BR/EDR buffers of 1021 bytes. */
    public static void dualMode(ScriptedPort port) {
        port.complete(0x1003, "00 00 00 00 40 00 08 00").complete(0x1005, "FD 03 40 03 00 01 00");
    }

    static String failedToConnect(int status) {
        return String.format("04 3E 13 01 %02X", status) + " 00".repeat(17);
    }

    public static Throwable failureOf(Pending<?> result) {
        assertThat(result).isCompletedExceptionally();
        return EventLoop.unwrap(result.handle((value, failure) -> failure).join());
    }

    /** Sends an event, given its code and parameters. */
    public void event(int code, String parameters) {
        port.receive(String.format("04 %02X %02X %s", code, Bytes.parseHex(parameters).length, parameters));
    }

    public void disconnected(int handle, int reason) {
        event(0x05, String.format("00 %02X 00 %02X", handle, reason));
    }

    /** The commands since the last call, as opcode and parameters, without the watchdog's. */
    public List<String> commands() {
        return port.takeCommands().stream()
                .map(Bytes::parseHex)
                .map(bytes -> String.format("%04X %s", Bytes.u16(bytes, 1), Bytes.hex(bytes, 4, bytes.length - 4))
                        .strip())
                .filter(command -> !command.startsWith("10") && !command.startsWith("1405"))
                .toList();
    }

    public List<String> opcodes() {
        return commands().stream().map(command -> command.substring(0, 4)).toList();
    }

    /** A hardware error, and the recovery. Returns the commands that follow the start-up's last. */
    public List<String> restart() {
        commands();
        event(0x10, "00");
        clock.sleep(Duration.ofSeconds(1));
        List<String> all = commands();
        int last = all.stream().map(command -> command.substring(0, 4)).toList().lastIndexOf("0C6C");
        assertThat(last).as("the controller was started again").isPositive();
        return all.subList(last + 1, all.size()).stream()
                .filter(command -> !command.startsWith("2024") && !command.startsWith("2031"))
                .toList();
    }

    @Override
    public void close() {
        controller.close();
        assertThat(controller.loop().callbackFailures()).isZero();
    }
}
