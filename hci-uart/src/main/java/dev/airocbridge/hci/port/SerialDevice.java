package dev.airocbridge.hci.port;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.internal.LineControl;
import dev.airocbridge.hci.port.internal.OperatingSystem;
import dev.airocbridge.hci.port.internal.SerialLibrary;
import dev.airocbridge.hci.port.internal.SystemDriver;
import dev.airocbridge.hci.util.Require;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;

/** A serial port by name. It tells apart the ways in which opening fails. */
record SerialDevice(String name, boolean dtr, boolean rts) implements Port {
    private static final int NO_SUCH_FILE = 2;
    private static final OperatingSystem SYSTEM = OperatingSystem.current();
    private static final boolean WINDOWS = SYSTEM == OperatingSystem.WINDOWS;

    SerialDevice {
        Require.that(!name.isBlank(), "the port's name is empty");
    }

    static void addShutdownHook(Runnable hook) {
        Thread thread = new Thread(hook, "airoc-shutdown");
        try {
            SerialLibrary.call(() -> {
                SerialPort.addShutdownHook(thread);
                return thread;
            });
        } catch (ControllerException e) {
            Runtime.getRuntime().addShutdownHook(thread); // no serial port can be open, and other ports still work
        }
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        String device = WINDOWS ? name : resolve();
        SerialPort port;
        try {
            port = SerialLibrary.call(() -> SerialPort.getCommPort(device));
        } catch (SerialPortInvalidPortException e) {
            throw failure(name, Kind.PORT_MISSING, "");
        }
        LineControl line = new LineControl(new SystemDriver(port, device, SYSTEM), SYSTEM, dtr, rts);
        SerialChannel.setTimeouts(port);
        if (SYSTEM == OperatingSystem.LINUX) {
            SerialChannel.keepInputRaw(port);
        }
        line.prepare(settings);
        if (!port.openPort(0)) { // 0: no sleep before each later change of settings
            int code = port.getLastErrorCode();
            boolean exists = WINDOWS ? isListed(device, PortInfo.list()) : new File(device).exists();
            throw failure(
                    name, classify(code, WINDOWS, exists), "system error " + code + " at " + settings.baud() + " baud");
        }
        line.opened(settings);
        return new SerialChannel(port, device, line);
    }

    /** Windows takes a port's name in either case, and with or without the prefix of its device path. */
    static boolean isListed(String device, List<PortInfo> ports) {
        String bare = device.substring(device.lastIndexOf('\\') + 1);
        return ports.stream().anyMatch(port -> port.name().equalsIgnoreCase(bare));
    }

    /**
     * Resolves the path at each opening, as links change on replugging. Given a missing path, jSerialComm would open
     * the device of that name in /dev.
     */
    private String resolve() {
        try {
            Path path = Path.of(name).toRealPath();
            if (!Files.readAttributes(path, BasicFileAttributes.class).isOther()) {
                throw failure(name, Kind.PORT_UNUSABLE, "it is a file or a directory");
            }
            return path.toString();
        } catch (AccessDeniedException e) {
            throw failure(name, Kind.PORT_FORBIDDEN, "");
        } catch (IOException | InvalidPathException e) {
            throw failure(name, Kind.PORT_MISSING, "");
        }
    }

    /** jSerialComm reports a port that this process has open as missing. */
    static Kind classify(int code, boolean windows, boolean exists) {
        return code == NO_SUCH_FILE && exists ? Kind.PORT_BUSY : classify(code, windows);
    }

    /** Maps the system's error code to a kind. The code is an errno of Linux, macOS or BSD, or a Windows error. */
    static Kind classify(int code, boolean windows) {
        if (windows) {
            return switch (code) {
                case 2, 3 -> Kind.PORT_MISSING;
                case 5, 32 -> Kind.PORT_BUSY; // Windows denies access to a port that is open
                default -> Kind.PORT_UNUSABLE;
            };
        }
        return switch (code) {
            case 2, 6, 19 -> Kind.PORT_MISSING;
            case 1, 13 -> Kind.PORT_FORBIDDEN;
            case 11, 16, 35 -> Kind.PORT_BUSY;
            default -> Kind.PORT_UNUSABLE;
        };
    }

    static ControllerException failure(String name, Kind kind, String detail) {
        String message = switch (kind) {
            case PORT_MISSING -> name + " does not exist. Check the cable and the name; 'airoc ports' lists the ports.";
            case PORT_BUSY ->
                name + " is in use. Close the program that has it open, such as a terminal or another airoc.";
            case PORT_FORBIDDEN ->
                "no permission to open " + name
                        + ". Join the group that owns it (often dialout or uucp) and log in again.";
            default -> name + " cannot be used as a serial port: " + detail + ". 'airoc ports' lists the ports.";
        };
        return new ControllerException(kind, message);
    }
}
