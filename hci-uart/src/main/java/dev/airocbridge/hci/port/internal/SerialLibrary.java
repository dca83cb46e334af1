package dev.airocbridge.hci.port.internal;

import dev.airocbridge.hci.error.ControllerException;
import java.util.function.Supplier;

/** The first use of jSerialComm unpacks and loads its native part, which a locked-down machine may refuse. */
public final class SerialLibrary {
    private SerialLibrary() {}

    public static <T> T call(Supplier<T> use) {
        try {
            return use.get();
        } catch (LinkageError e) {
            throw new ControllerException(
                    ControllerException.Kind.PORT_UNUSABLE,
                    "the serial library's native part does not load on this machine. It needs a directory from which"
                            + " programs may run: name one with -Djava.io.tmpdir=DIR in JAVA_OPTS.",
                    e);
        }
    }
}
