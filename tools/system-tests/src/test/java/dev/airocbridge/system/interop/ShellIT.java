package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.Main;
import dev.airocbridge.system.Repository;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Scripts for {@code airoc shell}, piped to a process of their own, against BlueZ. */
@Interop
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ShellIT {
    private static LinuxPeer linux;

    private final Path folder = Workspace.newFolder("shell");

    @BeforeAll
    static void boot() {
        linux = LinuxPeer.withControllers(1);
        linux.run("btmgmt le on; btmgmt power on");
    }

    @AfterAll
    static void halt() {
        if (linux != null) {
            linux.close();
        }
    }

    private Program shell(String script) {
        return Program.start(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "shell",
                        "--timeout",
                        "60",
                        "--port",
                        linux.controller(0).toString(),
                        "--state-dir",
                        folder.toString())
                .send(script + "quit");
    }

    @Test
    @Order(1)
    void linuxReceivesTheValuesThatAScriptSets() {
        String script = """
                serve "%s"
                set battery-level 64
                advertise Tag
                wait subscribed battery-level
                set battery-level 63
                set battery-level 62
                expect alert-level 02
                set battery-level 61
                wait disconnected
                """.formatted(Repository.root().resolve("docs/examples/tag.c"));
        try (Program shell = shell(script)) {
            shell.await("advertising as Tag");
            try (Program bluez = linux.start("btgatt-client -d " + linux.controllerAddress(0))) {
                bluez.await("GATT discovery procedures complete");
                bluez.send("read-value 0x0022").await("\\(1 bytes\\): 64");
                bluez.send("register-notify 0x0022").await("0x0022 - \\(1 bytes\\): 63");
                bluez.await("0x0022 - \\(1 bytes\\): 62");
                bluez.send("write-value 0x0012 0x02").await("0x0022 - \\(1 bytes\\): 61");
            }
            assertThat(shell.awaitSuccess()).contains("got 0x0012 Alert Level: 02");
        }
    }

    /** Last, because bluetoothd stays. bluetoothctl notifies what is written. */
    @Test
    @Order(2)
    void aScriptSubscribesWritesAndExpectsLinuxsAnswer() {
        linux.startBluetoothd(true);
        try (Program bluez = linux.start("bluetoothctl")) {
            bluez.await("Agent registered");
            bluez.send("menu gatt").await("Menu gatt");
            bluez.send("register-service 0xfff0").await("Primary \\(yes/no\\)");
            bluez.send("yes").await("\\[bluetooth\\]");
            bluez.send("register-characteristic 0xfff1 read,write,notify").await("Enter value");
            bluez.send("7 7 7 7").await("\\[bluetooth\\]");
            bluez.send("register-application").await("Application registered");
            bluez.send("back").await("Menu main");
            bluez.send("advertise on").await("Advertising object registered");

            String script = """
                    connect %s/public
                    subscribe fff1
                    read fff1
                    write fff1 01 02 03
                    expect fff1 01 02 03
                    write fff1 "ping"
                    expect fff1 "ping"
                    """.formatted(linux.address());
            try (Program shell = shell(script)) {
                assertThat(shell.awaitSuccess())
                        .containsSubsequence(": 07070707", "got ", ": 010203", "got ", "\"ping\"");
            }
        }
    }
}
