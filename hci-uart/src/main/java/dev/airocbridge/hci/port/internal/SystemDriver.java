package dev.airocbridge.hci.port.internal;

import com.fazecast.jSerialComm.SerialPort;
import dev.airocbridge.hci.port.LineSettings.Parity;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;

/** A port's settings through jSerialComm, and through {@code stty} for the speed, which jSerialComm cannot read back. */
public record SystemDriver(SerialPort port, String device, OperatingSystem system) implements SerialDriver {
    private static final long STTY_TIMEOUT_SECONDS = 2;

    @Override
    public boolean setSpeedAndParity(int baud, Parity parity) {
        int code = switch (parity) {
            case NONE -> SerialPort.NO_PARITY;
            case EVEN -> SerialPort.EVEN_PARITY;
            case ODD -> SerialPort.ODD_PARITY;
        };
        return port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, code);
    }

    @Override
    public boolean setFlowControl(boolean on) {
        int flow = on
                ? SerialPort.FLOW_CONTROL_RTS_ENABLED | SerialPort.FLOW_CONTROL_CTS_ENABLED
                : SerialPort.FLOW_CONTROL_DISABLED;
        return port.getFlowControlSettings() == flow || port.setFlowControl(flow);
    }

    @Override
    public boolean setDtr(boolean on) {
        return on ? port.setDTR() : port.clearDTR(); // a pty has no modem lines
    }

    @Override
    public boolean setRts(boolean on) {
        return on ? port.setRTS() : port.clearRTS();
    }

    /**
     * Reads the speed back with stty. Windows needs no check, as it refuses a speed openly, and a Linux pty takes any.
     */
    @Override
    public OptionalInt reportedBaud() {
        return switch (system) {
            case LINUX -> device.startsWith("/dev/pts/") ? OptionalInt.empty() : askStty("-F");
            case MACOS -> askStty("-f");
            case WINDOWS, OTHER -> OptionalInt.empty();
        };
    }

    private OptionalInt askStty(String deviceOption) {
        try {
            Process stty = new ProcessBuilder("/bin/stty", deviceOption, device, "speed")
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try {
                return stty.waitFor(STTY_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                        ? parseSpeed(new String(stty.getInputStream().readNBytes(32), StandardCharsets.US_ASCII))
                        : OptionalInt.empty();
            } finally {
                stty.destroyForcibly();
            }
        } catch (IOException e) {
            return OptionalInt.empty(); // a bare container may have no stty
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return OptionalInt.empty();
        }
    }

    /** Linux's stty prints 0 for a speed that it has no constant for. */
    static OptionalInt parseSpeed(String printed) {
        String text = printed.strip();
        return text.matches("[1-9]\\d{0,8}") ? OptionalInt.of(Integer.parseInt(text)) : OptionalInt.empty();
    }
}
