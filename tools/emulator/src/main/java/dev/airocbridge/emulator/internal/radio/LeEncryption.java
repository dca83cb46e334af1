package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Starts or refreshes encryption on an LE link, Core Vol 6, Part B, 5.1.3. The keys are compared, not used. */
public final class LeEncryption {
    public static final int ENCRYPTION_CHANGE = 0x08;
    public static final int KEY_REFRESH_COMPLETE = 0x30;
    private static final int LONG_TERM_KEY_REQUEST = 0x05;

    private final Link link;
    private byte @Nullable [] centralKey;
    private boolean askingPeripheral;

    LeEncryption(Link link) {
        this.link = link;
    }

    void start(LinkEnd requester, byte[] randAndEdiv, byte[] key) {
        Refusal.unless(requester.isCentral() && centralKey == null, Status.DISALLOWED);
        centralKey = key;
        link.procedures.begin(() -> link.procedures.after(1, () -> askPeripheral(randAndEdiv)));
    }

    private void askPeripheral(byte[] randAndEdiv) {
        LinkEnd peripheral = link.peripheral;
        link.setPaused(true);
        askingPeripheral = peripheral.leEvent(
                LONG_TERM_KEY_REQUEST, new ByteWriter().u16(peripheral.handle).bytes(randAndEdiv));
        if (askingPeripheral) {
            link.procedures.awaitHost();
        } else {
            link.procedures.finishAfter(0, () -> finish(null));
        }
    }

    /** The peripheral's host gives its key, or null if it has none. */
    void answer(LinkEnd end, byte @Nullable [] key) {
        Refusal.unless(askingPeripheral && !end.isCentral(), Status.DISALLOWED);
        askingPeripheral = false;
        link.procedures.finishAfter(1, () -> finish(key));
    }

    private void finish(byte @Nullable [] peripheralKey) {
        boolean equal = Arrays.equals(centralKey, peripheralKey);
        centralKey = null;
        link.setPaused(false);
        if (peripheralKey == null && link.encrypted) {
            link.fail(Status.KEY_MISSING); // a link that was encrypted may not go on in the clear
        } else if (peripheralKey == null) {
            link.central.event(
                    ENCRYPTION_CHANGE, link.central.report(Status.KEY_MISSING).u8(0));
        } else if (!equal) {
            link.fail(Status.MIC_FAILURE);
        } else {
            for (LinkEnd end : List.of(link.peripheral, link.central)) {
                if (link.encrypted) {
                    end.event(KEY_REFRESH_COMPLETE, end.report(Status.SUCCESS));
                } else {
                    end.event(ENCRYPTION_CHANGE, end.report(Status.SUCCESS).u8(1));
                }
            }
            link.encrypted = true;
        }
    }
}
