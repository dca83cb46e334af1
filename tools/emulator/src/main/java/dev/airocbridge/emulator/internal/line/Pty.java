package dev.airocbridge.emulator.internal.line;

import com.sun.jna.Memory;
import com.sun.jna.Platform;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.LineSettings;
import java.io.File;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A board's serial port as a pseudo-terminal. Its slave side is kept open, so that hosts may come and go. */
public final class Pty implements HostEnd {
    private static final int BUFFER = 4096;
    private static final int POLL_MILLIS = 100;

    private static final int TERMIOS2_OSPEED = 40;
    private static final int LOWEST_BAUD = 300;
    private static final int HIGHEST_BAUD = 20_000_000;

    static {
        // JNA unpacks under user.home, which is "?" for a user who is not in the password file.
        if (!new File(System.getProperty("user.home", "")).isAbsolute()) {
            System.getProperties().putIfAbsent("jna.tmpdir", System.getProperty("java.io.tmpdir"));
        }
    }

    private final Uart uart;
    private final boolean checksBaud;
    private final int master;
    private final int slave;
    private final String path;
    private final Memory output = new Memory(BUFFER);
    private final Memory termios = new Memory(PtyPair.TERMIOS_BYTES);
    private LineSettings settings = LineSettings.DEFAULT;
    private volatile boolean open = true;
    private boolean sawIdle;

    private Pty(Uart uart, boolean checksBaud) {
        this.uart = uart;
        this.checksBaud = checksBaud;
        PtyPair pair = PtyPair.open();
        master = pair.master();
        slave = pair.slave();
        path = pair.path();
    }

    public static boolean isSupported() {
        return Platform.is64Bit() && (Platform.isMac() || (Platform.isLinux() && !Platform.isPPC()));
    }

    /** Attaches a new pseudo-terminal to the UART, and returns its device. */
    public static Path open(Uart uart, boolean checksBaud) {
        Pty pty = new Pty(uart, checksBaud);
        uart.timeline.source().background("airoc-emulator-pty", pty::readUntilLost);
        uart.timeline.run(() -> {
            if (uart.host() != null || !uart.isPlugged()) {
                pty.lost();
                throw new ControllerException(Kind.PORT_BUSY, "the emulated board is in use or unplugged");
            }
            uart.attach(pty);
        });
        return Path.of(pty.path);
    }

    @Override
    public int offer(byte[] bytes, int offset, int length) {
        int count = Math.min(length, BUFFER);
        output.write(0, bytes, offset, count);
        return (int) Math.max(0, Libc.write(master, output, count));
    }

    @Override
    public @Nullable LineSettings settings() {
        if (!checksBaud) {
            return null;
        }
        int baud = Math.max(LOWEST_BAUD, Math.min(HIGHEST_BAUD, hostBaud()));
        if (baud != settings.baud()) {
            settings = settings.withBaud(baud);
        }
        return settings;
    }

    private int hostBaud() {
        if (Platform.isMac()) {
            return Libc.tcgetattr(slave, termios) == 0 ? (int) Libc.cfgetospeed(termios) : uart.baud();
        }
        return Libc.ioctl(slave, Libc.TCGETS2, termios) == 0 ? termios.getInt(TERMIOS2_OSPEED) : uart.baud();
    }

    /**
     * Stops the reader. The reader closes the descriptors, so that it cannot use a number that has been given out
     * again.
     */
    @Override
    public void lost() {
        open = false;
    }

    private void readUntilLost() {
        byte[] bytes = new byte[BUFFER];
        try (Memory input = new Memory(BUFFER);
                Memory watch = new Memory(8)) {
            watch.setInt(0, master);
            watch.setShort(4, Libc.POLLIN);
            while (open) {
                if (Libc.poll(watch, 1, POLL_MILLIS) <= 0) {
                    sawIdle = true;
                    continue;
                }
                int count = (int) Libc.read(master, input, BUFFER);
                if (count > 0) {
                    input.read(0, bytes, 0, count);
                    pass(bytes, count);
                } else {
                    LockSupport.parkNanos(Timeline.MILLISECOND);
                }
            }
        } finally {
            Libc.close(slave);
            Libc.close(master);
        }
    }

    private void pass(byte[] bytes, int count) {
        while (open && !uart.timeline.call(() -> tryPass(bytes, count))) {
            LockSupport.parkNanos(Timeline.MILLISECOND);
        }
    }

    private boolean tryPass(byte[] bytes, int count) {
        if (!open || uart.inbound().isFull()) {
            return false;
        }
        uart.inbound().setUnbroken(!sawIdle);
        sawIdle = false;
        uart.inbound().write(bytes, count, settings());
        return true;
    }
}
