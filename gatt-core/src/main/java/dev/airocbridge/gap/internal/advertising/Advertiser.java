package dev.airocbridge.gap.internal.advertising;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.codec.TimeStep;
import dev.airocbridge.gap.internal.radio.Activity;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.gap.internal.radio.Waiters;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Legacy advertising, Core Vol 4, Part E, 7.8.5 to 7.8.9. */
public final class Advertiser implements Activity {
    private static final int ADV_IND = 0;
    private static final int ADV_SCAN_IND = 2;
    private static final int ADV_NONCONN_IND = 3;
    private static final int ADV_DIRECT_IND_LOW_DUTY = 4;
    private static final int ALL_CHANNELS = 0x07;
    private static final int FILTER_SCANS_AND_CONNECTIONS = 3;

    private final Radio radio;
    private final Waiters starting = new Waiters();
    private final Waiters stopping = new Waiters();
    private final Map<Opcode, byte[]> programmed = new HashMap<>();
    private @Nullable Request wanted;
    private volatile @Nullable Request running;
    /** The link that must end before advertising resumes. */
    private @Nullable Link heldBy;

    private @Nullable Address lastAddress;
    private boolean refused;

    /**
     * With {@code Resume.NEVER}, the request that a connection has ended. It comes back if that link fails to
     * establish.
     */
    private @Nullable Spent spent;

    private record Spent(Request request, Link by) {}

    private record Request(Advertising advertising, boolean filtered) {}

    public Advertiser(Radio radio) {
        this.radio = radio;
    }

    /** Replaces whatever is being advertised. */
    public void start(Advertising advertising, boolean filtered, Pending<Void> result) {
        wanted = new Request(advertising, filtered || advertising.acceptListOnly());
        spent = null;
        heldBy = null;
        refused = false;
        stopping.complete();
        starting.add(result);
    }

    /** The address that was last advertised. */
    public @Nullable Address lastAddress() {
        return lastAddress;
    }

    public void stop(Pending<Void> result) {
        spent = null;
        wanted = null;
        starting.complete();
        stopping.add(result);
    }

    @Override
    public boolean isRunning() {
        return running != null;
    }

    @Override
    public boolean usesAcceptList() {
        Request now = running;
        return (now != null && now.filtered()) || (wanted != null && wanted.filtered());
    }

    @Override
    public @Nullable Step next(boolean paused) {
        Request request = wanted;
        if (request == null || paused || heldBy != null || refused) {
            if (isRunning()) {
                return disable();
            }
            stopping.complete();
            return null;
        }
        Step step = program(Opcode.LE_SET_ADVERTISING_PARAMETERS, parameters(request), request);
        if (step != null) {
            return isRunning() ? disable() : step.withUndo(enable(0));
        }
        Advertising advertising = request.advertising();
        step = program(Opcode.LE_SET_ADVERTISING_DATA, padded(advertising.advertisement()), request);
        if (step == null) {
            step = program(Opcode.LE_SET_SCAN_RESPONSE_DATA, padded(advertising.scanResponse()), request);
        }
        if (step != null) {
            return step;
        }
        if (!isRunning()) {
            return new Step(enable(1), () -> onRunning(request), failure -> onRefused(request, failure))
                    .withUndo(enable(0));
        }
        onRunning(request);
        return null;
    }

    private void onRunning(Request request) {
        running = request;
        lastAddress = radio.address().current();
        if (request.equals(wanted)) {
            starting.complete();
        }
    }

    private Step disable() {
        return Step.regardless(enable(0), () -> running = null);
    }

    private static Command enable(int on) {
        return Command.of(Opcode.LE_SET_ADVERTISING_ENABLE, (byte) on);
    }

    private @Nullable Step program(Opcode opcode, byte[] parameters, Request request) {
        if (Arrays.equals(parameters, programmed.get(opcode))) {
            return null;
        }
        return new Step(Command.of(opcode, parameters), () -> programmed.put(opcode, parameters), failure -> {
            programmed.remove(opcode);
            onRefused(request, failure);
        });
    }

    private void onRefused(Request request, Throwable failure) {
        if (!request.equals(wanted)) {
            return;
        }
        if (starting.isEmpty()) {
            // Most likely the controller has all the links that it can hold, and one must end first.
            LoggerFactory.getLogger(Gap.class).info("advertising is held up: {}", failure.getMessage());
            refused = true;
        } else {
            wanted = null;
            starting.fail(failure);
        }
    }

    /** A central has connected, which has stopped the controller's advertising, unless a pause just did. */
    public void onConnected(Link link) {
        running = null;
        if (wanted != null && starting.isEmpty()) {
            switch (wanted.advertising().resume()) {
                case NEVER -> {
                    spent = new Spent(wanted, link);
                    wanted = null;
                }
                case AFTER_DISCONNECT -> heldBy = link;
                case ALWAYS -> {}
            }
        }
    }

    /** The controller stopped advertising for a connection that then came to nothing. */
    public void onConnectionFailed() {
        running = null;
    }

    @Override
    public void retry() {
        refused = false;
    }

    public void onClosed(Link link, DisconnectReason reason) {
        if (spent != null && link.equals(spent.by())) {
            wanted = reason.equals(DisconnectReason.FAIL_ESTABLISH) ? spent.request() : null;
            spent = null;
        }
        refused = false;
        if (link.equals(heldBy)) {
            heldBy = null;
        }
    }

    @Override
    public void onFault(ControllerException fault) {
        running = null;
        refused = false;
        programmed.clear();
        if (!starting.isEmpty()) {
            wanted = null;
        }
        starting.fail(fault);
        stopping.complete();
    }

    private byte[] parameters(Request request) {
        Advertising advertising = request.advertising();
        Address target = advertising.target().orElse(new Address(0, Address.Type.PUBLIC));
        int interval = TimeStep.SLOT.count(advertising.interval());
        int type = switch (advertising.mode()) {
            case CONNECTABLE -> advertising.target().isPresent() ? ADV_DIRECT_IND_LOW_DUTY : ADV_IND;
            case SCANNABLE -> ADV_SCAN_IND;
            case BROADCAST -> ADV_NONCONN_IND;
        };
        return new ByteWriter()
                .u16(interval)
                .u16(interval)
                .u8(type)
                .u8(radio.address().current().type().code())
                .u8(target.type().code())
                .bytes(target.toWire())
                .u8(ALL_CHANNELS)
                .u8(request.filtered() ? FILTER_SCANS_AND_CONNECTIONS : 0)
                .toArray();
    }

    private static byte[] padded(AdvertisingData data) {
        return new ByteWriter()
                .u8(data.size())
                .bytes(data.toBytes())
                .zeros(AdvertisingData.LEGACY_SIZE - data.size())
                .toArray();
    }
}
