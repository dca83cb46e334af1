package dev.airocbridge.emulator.internal.line;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.Map;

/** The C library's calls for pseudo-terminals, mapped directly because some are on the data path. */
final class Libc {
    private static final boolean MAC = Platform.isMac();

    static final int O_RDWR = 2;
    static final int O_NOCTTY = MAC ? 0x20000 : 0x100;
    static final int O_NONBLOCK = MAC ? 0x4 : 0x800;
    static final int O_CLOEXEC = MAC ? 0x1000000 : 0x80000;
    static final int TCSANOW = 0;
    static final int TCIFLUSH = MAC ? 1 : 0;
    static final short POLLIN = 1;

    /** Linux only: reads a {@code struct termios2}, which has the rate as a number. */
    static final long TCGETS2 = 0x802C542AL;

    static {
        Native.register(
                Libc.class,
                NativeLibrary.getInstance(
                        Platform.C_LIBRARY_NAME, Map.of(Library.OPTION_FUNCTION_MAPPER, (FunctionMapper)
                                (library, method) -> method.getName().replace("posixOpenpt", "posix_openpt"))));
    }

    private Libc() {}

    static native int posixOpenpt(int flags);

    static native int grantpt(int fd);

    static native int unlockpt(int fd);

    static native String ptsname(int fd);

    static native int open(String path, int flags);

    static native int close(int fd);

    // Sizes are passed as 64 bits: Pty refuses other systems.
    static native long read(int fd, Pointer buffer, long count);

    static native long write(int fd, Pointer buffer, long count);

    static native int poll(Pointer fds, long count, int timeoutMillis);

    static native int ioctl(int fd, long request, Pointer argument);

    static native int tcgetattr(int fd, Pointer termios);

    static native int tcsetattr(int fd, int when, Pointer termios);

    static native int tcflush(int fd, int queue);

    static native void cfmakeraw(Pointer termios);

    static native int cfsetspeed(Pointer termios, long speed);

    static native long cfgetospeed(Pointer termios);
}
