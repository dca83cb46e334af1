package dev.airocbridge.system.boards;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;

/** An adapter in front of a port. It notes each write as hex, and can drop or echo them. */
final class Wiretap implements Port {
    final List<String> writes = new ArrayList<>();
    Predicate<String> dropped = write -> false;
    OptionalInt latencyTimer = OptionalInt.empty();
    Predicate<Boolean> dtrWire = asserted -> false;
    boolean heldOff;
    boolean echoes;
    private final Port port;

    Wiretap(Port port) {
        this.port = port;
    }

    @Override
    public String name() {
        return port.name();
    }

    @Override
    public Timebase timebase() {
        return port.timebase();
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        ByteChannel channel = port.open(settings);
        return new ByteChannel() {
            private final ByteArrayOutputStream echo = new ByteArrayOutputStream();
            private Runnable readable = () -> {};

            @Override
            public int read(byte[] buffer) throws IOException {
                int count = echo.size();
                System.arraycopy(echo.toByteArray(), 0, buffer, 0, count);
                echo.reset();
                return count > 0 ? count : channel.read(buffer);
            }

            @Override
            public void write(byte[] buffer, int length) throws IOException {
                String hex = Bytes.hex(buffer, 0, length);
                writes.add(hex);
                if (echoes) {
                    echo.write(buffer, 0, length);
                    readable.run();
                } else if (!dropped.test(hex)) {
                    channel.write(buffer, length);
                }
            }

            @Override
            public boolean configure(LineSettings line) {
                return channel.configure(line);
            }

            @Override
            public boolean setRts(boolean on) {
                return channel.setRts(on);
            }

            @Override
            public boolean setDtr(boolean on) {
                return dtrWire.test(on);
            }

            @Override
            public boolean isHeldOff() {
                return heldOff;
            }

            @Override
            public OptionalInt latencyTimerMillis() {
                return latencyTimer;
            }

            @Override
            public void onReadable(Runnable listener) {
                readable = listener;
                channel.onReadable(listener);
            }

            @Override
            public void close() {
                channel.close();
            }
        };
    }
}
