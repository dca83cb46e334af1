package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.result.FarEnd;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.dtm.Carrier;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * The protocol of Silicon Labs' throughput example and the Simplicity Connect app. Values are notified or indicated in
 * both directions, so a central that sends serves the test service too. "Transmission on" brackets a run, and the
 * peripheral then indicates its figure.
 */
final class Silabs implements Protocol {
    static final Uuid SERVICE = Uuid.parse("BBB99E70-FFF7-46CF-ABC7-2D32C71820F2");

    /** The firmware and the app keep the MTU in one byte. */
    static final int MAX_MTU = 255;

    private static final Uuid INDICATIONS = Uuid.parse("6109B631-A643-4A51-83D2-2059700AD49F");
    private static final Uuid NOTIFICATIONS = Uuid.parse("47B73DD6-DEE3-4DA1-9BE0-F5C539A9A4BE");
    private static final Uuid TRANSMISSION_ON = Uuid.parse("BE6B6BE1-CD8A-4106-9181-5FFE2BC67718");
    private static final Uuid RESULT = Uuid.parse("ADF32227-B00F-400C-9EEB-B903A6CC291B");

    private static final byte OFF = 0;
    private static final byte ON = 1;
    private static final byte ON_WITH_INDICATIONS = 2;
    private static final int COUNTS = 100;
    private static final int LETTERS = 26;

    private final End end;
    private long startNanos;
    private int bitsPerSecond;
    private boolean on;
    private boolean ended;
    private volatile boolean stoppedByUs;
    private volatile boolean offIsQueued;
    private long result = -1;
    private long sentValues;
    private long values;
    private long bytes;
    private int expected = -1;
    private long lost;
    private long duplicated;
    private long corrupted;

    Silabs(End end) {
        this.end = end;
    }

    static Service.Builder service(boolean withResult) {
        Service.Builder service = Service.primary(SERVICE)
                .add(Characteristic.builder(INDICATIONS, Property.INDICATE))
                .add(Characteristic.builder(NOTIFICATIONS, Property.NOTIFY))
                .add(Characteristic.builder(
                                TRANSMISSION_ON,
                                Property.READ,
                                Property.WRITE,
                                Property.WRITE_WITHOUT_RESPONSE,
                                Property.NOTIFY)
                        .value(new byte[] {OFF}));
        return withResult
                ? service.add(Characteristic.builder(RESULT, Property.READ, Property.INDICATE)
                        .value(new byte[Integer.BYTES]))
                : service;
    }

    @Override
    public Carrier carrier(boolean fromCentral) {
        return new Carrier(end.mode() == Mode.INDICATE ? INDICATIONS : NOTIFICATIONS, true);
    }

    @Override
    public void serve() {
        SilabsInformation.serve(end);
        end.served().onWrite(end.local(TRANSMISSION_ON), (client, value) -> receiveSwitch(value));
    }

    @Override
    public void open() {
        if (end.isCentral()) {
            end.subscribe(RESULT, Property.INDICATE, this::receiveResult);
        } else {
            SilabsInformation.follow(end);
        }
        if (end.isCentral() || !end.sends()) {
            end.subscribe(TRANSMISSION_ON, Property.NOTIFY, this::receiveSwitch);
        }
        if (!end.isCentral() && !end.sends()) { // the app's user may choose either kind
            end.subscribe(INDICATIONS, Property.INDICATE, this::receive);
        }
    }

    @Override
    public boolean isReady() {
        return !end.sends() || (isSubscribed(TRANSMISSION_ON) && (end.isCentral() || isSubscribed(RESULT)));
    }

    private boolean isSubscribed(Uuid uuid) {
        return end.connection().server().subscription(end.local(uuid)).isActive();
    }

    @Override
    public void start() {
        if (end.sends()) {
            switchTo(true);
            notifySwitch(ON);
        } else if (end.isCentral() && end.hasRemotePeer()) {
            switchTo(true);
            order(end.mode() == Mode.INDICATE ? ON_WITH_INDICATIONS : ON);
        }
    }

    private boolean notifySwitch(byte state) {
        return end.connection()
                .server()
                .notify(end.local(TRANSMISSION_ON), new byte[] {state})
                .isAccepted();
    }

    /** Switches the peripheral, with the kind of write that it declares. */
    private void order(byte state) {
        RemoteCharacteristic target = end.remote(TRANSMISSION_ON, Property.WRITE_WITHOUT_RESPONSE);
        GattClient client = end.connection().client();
        byte[] value = {state};
        end.await(
                target.has(Property.WRITE_WITHOUT_RESPONSE)
                        ? client.writeCommand(target, value)
                        : client.write(target, value));
    }

    private void receiveSwitch(Value value) {
        if (value.length() > 0 && switchTo(value.u8(0) != OFF) && !end.isCentral()) {
            indicateResult();
        }
    }

    /** Returns whether this has ended the run. */
    private boolean switchTo(boolean newState) {
        return switchTo(newState, end.bytesSent());
    }

    private synchronized boolean switchTo(boolean newState, long bytesSent) {
        if (ended || on == newState) {
            return false;
        }
        on = newState;
        ended = !newState;
        long now = end.time().nanoTime();
        if (on) {
            startNanos = now;
        } else {
            bitsPerSecond = (int) (8e9 * (end.sends() ? bytesSent : bytes) / Math.max(1, now - startNanos));
        }
        return ended;
    }

    private void indicateResult() {
        byte[] value = new byte[Integer.BYTES];
        Bytes.put32(value, 0, bitsPerSecond());
        end.served().indicate(end.local(RESULT), value);
    }

    private synchronized int bitsPerSecond() {
        return bitsPerSecond;
    }

    private synchronized void receiveResult(Value value) {
        if (value.length() >= Integer.BYTES) {
            result = value.u32(0);
        }
    }

    @Override
    public synchronized void fill(byte[] value, int count) {
        for (int i = 1; count == 0 && i < value.length; i++) {
            value[i] = letter(i);
        }
        value[0] = (byte) (sentValues++ % COUNTS);
    }

    private static byte letter(int index) {
        return (byte) ('a' + (index - 1) % LETTERS);
    }

    @Override
    public synchronized void receive(Value value) {
        boolean intact = value.length() > 0 && value.u8(0) < COUNTS;
        for (int i = 1; intact && i < value.length(); i++) {
            intact = value.u8(i) == letter(i);
        }
        if (intact) {
            int skipped =
                    expected < 0 ? 0 : Math.floorMod(value.u8(0) - expected, COUNTS); // any count may be the first
            duplicated += skipped == COUNTS - 1 ? 1 : 0;
            lost += skipped == COUNTS - 1 ? 0 : skipped;
            expected = value.u8(0) + 1;
        } else {
            corrupted++;
            expected += expected < 0 ? 0 : 1;
        }
        values++;
        bytes += value.length();
        end.count(value.length());
    }

    @Override
    public synchronized boolean hasEnded() {
        return ended && !stoppedByUs;
    }

    /** The receiver's clock runs until "off" arrives, so that is queued straight behind the last value. */
    @Override
    public boolean markLast() {
        if (switchTo(false)) {
            stoppedByUs = true;
            offIsQueued = notifySwitch(OFF);
        }
        return false;
    }

    private synchronized long result() {
        return result;
    }

    @Override
    public FarEnd finish(long sent) {
        if (stoppedByUs && !offIsQueued) {
            notifySwitch(OFF);
        }
        if (stoppedByUs && !end.isCentral()) {
            indicateResult();
        } else if (end.isCentral() && switchTo(false)) {
            stoppedByUs = true;
            order(OFF);
        }
        if (!end.isCentral()) {
            return FarEnd.none("a Silicon Labs central or app shows its own, and sends none");
        }
        if (!end.awaitAnswer(() -> result() >= 0)) {
            return FarEnd.failure("the peer indicated no result");
        }
        return FarEnd.figure(
                result() / 1e3,
                end.sends() ? "as the peer received it. It shows losses only in its own log" : "as the peer sent it");
    }

    @Override
    public synchronized Tally.Faults faults(@Nullable Long sent) {
        return new Tally.Faults(
                sent == null ? lost : Math.max(lost, sent - values + duplicated), duplicated, 0, corrupted);
    }

    @Override
    public boolean checksContent() {
        return true;
    }
}
