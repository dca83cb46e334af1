package dev.airocbridge.system.boards;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.port.internal.LineControl;
import dev.airocbridge.hci.port.internal.OperatingSystem;
import dev.airocbridge.hci.port.internal.SerialDriver;
import dev.airocbridge.hci.port.internal.UncheckedSpeeds;
import dev.airocbridge.hci.time.Timebase;
import java.io.IOException;
import java.util.OptionalInt;
import java.util.Set;

/**
 * An emulated board behind our own {@link LineControl} and a model of jSerialComm 2.11.4 on one system's driver. The
 * models were written from those sources, and have not been compared with a running macOS or Windows.
 */
final class ModelPort implements Port {
    /** The speeds that Apple's driver takes from tcsetattr. It has none above 921600. */
    private static final Set<Integer> APPLE_SPEEDS = Set.of(9600, 115_200, 230_400, 460_800, 921_600);

    private static final int HIGHEST_MACOS_CONSTANT = 230_400;
    private static final int FALLBACK_BAUD = 9600;

    enum Driver {
        /** Above 230400, jSerialComm hands tcsetattr the present speed, and then hides a failure of its own ioctl. */
        APPLE(OperatingSystem.MACOS),
        /** Reports success for a speed that is too high, and runs at 9600. */
        FTDI_SIO(OperatingSystem.LINUX),
        /** Reports any speed as set, while the device keeps its old one. */
        CDC_ACM(OperatingSystem.LINUX),
        /** Refuses a speed openly. Each setting turns RTS off, and RTS reaches the device only with DTR. */
        USBSER(OperatingSystem.WINDOWS);

        private final OperatingSystem system;

        Driver(OperatingSystem system) {
            this.system = system;
        }
    }

    private final Port board;
    private final Driver driver;
    private final int highestBaud;

    ModelPort(Port board, Driver driver, int highestBaud) {
        this.board = board;
        this.driver = driver;
        this.highestBaud = highestBaud;
    }

    @Override
    public String name() {
        return board.name();
    }

    @Override
    public Timebase timebase() {
        return board.timebase();
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        Channel channel = new Channel(board.open(settings), settings);
        channel.control.opened(settings);
        return channel;
    }

    private final class Channel implements ByteChannel, SerialDriver, UncheckedSpeeds {
        private final ByteChannel wire;
        private final LineControl control = new LineControl(this, driver.system, true, true);
        private LineSettings asked;
        private int baud;
        private boolean rtsAsked;
        private boolean rtsOn = driver != Driver.USBSER;

        Channel(ByteChannel wire, LineSettings settings) {
            this.wire = wire;
            asked = settings;
            baud = settings.baud();
        }

        @Override
        public boolean setSpeedAndParity(int newBaud, Parity parity) {
            asked = asked.withBaud(newBaud).withParity(parity);
            return apply();
        }

        @Override
        public boolean setFlowControl(boolean on) {
            boolean same = on == asked.flowControl();
            asked = new LineSettings(asked.baud(), on, asked.parity());
            return same || apply();
        }

        private boolean apply() {
            boolean tooHigh = asked.baud() > highestBaud;
            if (driver == Driver.APPLE && asked.baud() > HIGHEST_MACOS_CONSTANT && !APPLE_SPEEDS.contains(baud)) {
                return false;
            }
            if (driver == Driver.USBSER) {
                rtsOn = false;
                if (tooHigh) {
                    return false;
                }
            }
            baud = !tooHigh ? asked.baud() : driver == Driver.CDC_ACM ? baud : FALLBACK_BAUD;
            return wire.configure(asked.withBaud(baud));
        }

        @Override
        public boolean setRts(boolean on) {
            rtsAsked = on;
            return true;
        }

        @Override
        public boolean setDtr(boolean on) {
            rtsOn = rtsAsked;
            return true;
        }

        @Override
        public OptionalInt reportedBaud() {
            return switch (driver) {
                case APPLE, FTDI_SIO -> OptionalInt.of(baud);
                case CDC_ACM -> OptionalInt.of(asked.baud());
                case USBSER -> OptionalInt.empty();
            };
        }

        @Override
        public int highestSafeBaud() {
            return UncheckedSpeeds.highestSafeBaud(driver == Driver.CDC_ACM ? "/dev/ttyACM0" : name(), -1, -1);
        }

        @Override
        public boolean configure(LineSettings settings) {
            return control.configure(settings);
        }

        /** The chip sends nothing while our RTS is off. */
        @Override
        public int read(byte[] buffer) throws IOException {
            return rtsOn ? wire.read(buffer) : 0;
        }

        @Override
        public void write(byte[] buffer, int length) throws IOException {
            wire.write(buffer, length);
        }

        @Override
        public void onReadable(Runnable listener) {
            wire.onReadable(listener);
        }

        @Override
        public void close() {
            wire.close();
        }
    }
}
