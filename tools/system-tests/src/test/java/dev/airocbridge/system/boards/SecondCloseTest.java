package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.host.BleHost;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A listener starts a close, and then the end of a try block closes too. What follows may need the port. */
@Timeout(60)
class SecondCloseTest {
    private final CompletableFuture<Void> reached = new CompletableFuture<>();
    private final CompletableFuture<Void> released = new CompletableFuture<>();
    private final AtomicBoolean portIsFree = new AtomicBoolean();

    @ParameterizedTest
    @ValueSource(strings = {"host", "controller", "raw"})
    void returnsOnlyOnceThePortIsFree(String kind) throws InterruptedException {
        try (Emulator emulator = Emulator.realTime()) {
            ControllerOptions options =
                    ControllerOptions.of(new SlowToClose(emulator.addBoard().port()));
            Runnable close = switch (kind) {
                case "host" -> BleHost.open(options)::close;
                case "controller" -> Controller.open(options)::close;
                default -> RawController.open(options)::close;
            };
            AtomicBoolean freeOnReturn = new AtomicBoolean();
            Thread first = new Thread(close);
            Thread second = new Thread(() -> {
                close.run();
                freeOnReturn.set(portIsFree.get());
            });

            first.start();
            reached.join();
            second.start();
            while (second.isAlive() && second.getState() != Thread.State.TIMED_WAITING) {
                second.join(1);
            }
            released.complete(null);
            first.join();
            second.join();

            assertThat(freeOnReturn).isTrue();
        }
    }

    private final class SlowToClose implements Port, ByteChannel {
        private final Port port;
        private ByteChannel channel;

        SlowToClose(Port port) {
            this.port = port;
        }

        @Override
        public String name() {
            return port.name();
        }

        @Override
        public ByteChannel open(LineSettings settings) {
            channel = port.open(settings);
            return this;
        }

        @Override
        public int read(byte[] buffer) throws IOException {
            return channel.read(buffer);
        }

        @Override
        public void write(byte[] buffer, int length) throws IOException {
            channel.write(buffer, length);
        }

        @Override
        public boolean configure(LineSettings settings) {
            return channel.configure(settings);
        }

        @Override
        public void close() {
            reached.complete(null);
            released.join();
            channel.close();
            portIsFree.set(true);
        }
    }
}
