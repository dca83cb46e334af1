package dev.airocbridge.hci.port;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.internal.SerialLibrary;
import dev.airocbridge.hci.util.Require;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** A serial port by name. It tells apart the ways in which opening fails. */
record SerialDevice(String name, boolean dtr, boolean rts) implements Port {
    private static final int NO_SUCH_FILE = 2;
    private static final boolean WINDOWS = File.separatorChar == '\\';

    SerialDevice {
        Require.that(!name.isBlank(), "the port's name is empty");
    }

    static void addShutdownHook(Runnable hook) {
        Thread thread = new Thread(hook, "airoc-shutdown");
        try {
            SerialPort.addShutdownHook(thread);
        } catch (LinkageError e) {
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
        prepare(port, settings);
        if (!port.openPort(0)) { // 0: no sleep before each later change of settings
            int code = port.getLastErrorCode();
            Kind kind = classify(code, WINDOWS);
            // jSerialComm reports a port that this process has open as missing.
            boolean ours = code == NO_SUCH_FILE && !WINDOWS && new File(device).exists();
            throw failure(
                    name, ours ? Kind.PORT_BUSY : kind, "system error " + code + " at " + settings.baud() + " baud");
        }
        return new SerialChannel(port, device);
    }

    /** Before opening, which would otherwise assert both lines. */
    private void prepare(SerialPort port, LineSettings settings) {
        SerialChannel.prepare(port, settings);
        if (!dtr) {
            port.clearDTR();
        }
        if (!rts && !settings.flowControl()) {
            port.clearRTS();
        }
    }

    /** Given a missing path, jSerialComm would open the device of that name in /dev. Links change on replugging. */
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

    /** The code is an errno of Linux, macOS or BSD, or a Windows error. */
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
