package dev.airocbridge.hci.port.internal;

import dev.airocbridge.hci.port.LineSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/** Changes the settings of an open serial port, and makes up for what each system's driver does wrong. Any thread. */
public final class LineControl {
    /** A speed that every adapter reaches, and that every system has a constant for. */
    private static final int PLAIN_BAUD = LineSettings.DEFAULT.baud();

    /** A driver may report the speed that its divider gives. A UART bears an error of about one part in this many. */
    private static final int TOLERANCE = 25;

    private final SerialDriver driver;
    private final OperatingSystem system;
    private final boolean rts;
    private final Map<Integer, Boolean> reached = new HashMap<>();
    private boolean dtr;
    private boolean rtsHeld;

    public LineControl(SerialDriver driver, OperatingSystem system, boolean dtr, boolean rts) {
        this.driver = driver;
        this.system = system;
        this.dtr = dtr;
        this.rts = rts;
    }

    /**
     * Applies the settings, by way of 115200 if they are refused at first. Once a port has a speed that macOS has no
     * constant for, such as 1,000,000, Apple's driver refuses jSerialComm's every change but one to a low speed.
     */
    public static boolean applyWithDetour(LineSettings settings, Predicate<LineSettings> change) {
        return change.test(settings) || (change.test(settings.withBaud(PLAIN_BAUD)) && change.test(settings));
    }

    /** Sets the line before the port is opened, which would otherwise assert both modem lines. */
    public synchronized void prepare(LineSettings settings) {
        set(settings);
        driver.setDtr(dtr);
        driver.setRts(wantsRts(settings));
    }

    /** Sets the modem lines again once the port is open, where the driver needs that. */
    public synchronized void opened(LineSettings settings) {
        restoreModemLines(settings);
    }

    /** Returns false if the adapter refuses the settings, or runs at another speed than they name. */
    public synchronized boolean configure(LineSettings settings) {
        if (rtsHeld) {
            rtsHeld = false;
            driver.setRts(wantsRts(settings));
        }
        boolean accepted = applyWithDetour(settings, this::set) && isReached(settings);
        restoreModemLines(settings);
        return accepted;
    }

    /** Sets RTS until the next {@link #configure}. False if there is no such line. */
    public synchronized boolean holdRts(boolean on) {
        rtsHeld = true;
        boolean done = driver.setRts(on);
        if (system == OperatingSystem.WINDOWS) {
            driver.setDtr(dtr); // see restoreModemLines
        }
        return done;
    }

    /** Sets DTR. False if there is no such line. */
    public synchronized boolean setDtr(boolean on) {
        dtr = on;
        return driver.setDtr(on);
    }

    private boolean set(LineSettings settings) {
        return driver.setSpeedAndParity(settings.baud(), settings.parity())
                && driver.setFlowControl(settings.flowControl());
    }

    /**
     * Reads the speed back. Linux's FTDI driver, and jSerialComm on macOS, report success and run at 9600 when a speed
     * is too high. The speed is not read back where a modem line must stay off, since that line may be the board's
     * reset.
     */
    private boolean isReached(LineSettings settings) {
        if (settings.baud() <= PLAIN_BAUD || !dtr || !wantsRts(settings)) {
            return true;
        }
        return reached.computeIfAbsent(
                settings.baud(), baud -> isNear(driver.reportedBaud().orElse(baud), baud));
    }

    static boolean isNear(long reportedBaud, int baud) {
        return Math.abs(reportedBaud - baud) <= baud / TOLERANCE;
    }

    /** Windows' driver for a KitProg3 leaves RTS off until RTS and then DTR are set, after the other settings. */
    private void restoreModemLines(LineSettings settings) {
        if (system == OperatingSystem.WINDOWS) {
            driver.setRts(wantsRts(settings));
            driver.setDtr(dtr);
        }
    }

    private boolean wantsRts(LineSettings settings) {
        return rts || settings.flowControl();
    }
}
