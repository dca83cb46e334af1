package dev.airocbridge.emulator.internal.line;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.LineSettings;

/** The two descriptors of a raw pseudo-terminal, and the slave's device. The master does not block. */
record PtyPair(int master, int slave, String path) {
    static final int TERMIOS_BYTES = 256;

    static PtyPair open() {
        if (!Pty.isSupported()) {
            throw new ControllerException(Kind.PORT_UNUSABLE, "ptys need 64-bit Linux or macOS");
        }
        int flags = Libc.O_RDWR | Libc.O_NOCTTY | Libc.O_CLOEXEC;
        int master = Libc.posixOpenpt(flags | Libc.O_NONBLOCK);
        if (master < 0 || Libc.grantpt(master) != 0 || Libc.unlockpt(master) != 0) {
            throw failure(master);
        }
        String path;
        synchronized (PtyPair.class) { // ptsname returns a static buffer
            path = Libc.ptsname(master);
        }
        int slave = Libc.open(path, flags);
        if (slave < 0) {
            throw failure(master);
        }
        try (Memory termios = new Memory(TERMIOS_BYTES)) {
            Libc.tcgetattr(slave, termios);
            Libc.cfmakeraw(termios);
            Libc.cfsetspeed(termios, LineSettings.DEFAULT.baud());
            Libc.tcsetattr(slave, Libc.TCSANOW, termios);
        }
        return new PtyPair(master, slave, path);
    }

    private static ControllerException failure(int descriptor) {
        int errno = Native.getLastError();
        if (descriptor >= 0) {
            Libc.close(descriptor);
        }
        return new ControllerException(Kind.PORT_UNUSABLE, "cannot open a pseudo-terminal: system error " + errno);
    }
}
