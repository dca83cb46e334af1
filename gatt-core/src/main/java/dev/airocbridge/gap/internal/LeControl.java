package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.internal.Procedures.Kind;
import dev.airocbridge.gap.internal.Procedures.Procedure;
import dev.airocbridge.gap.internal.codec.ParameterCodec;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An LE link's timing, PHY and data length: what is in force, and the procedures that change it. Each request's result
 * is what is in force afterwards, which the peer may have chosen otherwise. Any thread, unless a method says not.
 */
public final class LeControl {
    /**
     * The connection events that a procedure takes: a request, its response, and about six up to the instant, with room
     * for retransmissions.
     */
    private static final int PROCEDURE_EVENTS = 10;

    private static final Duration REPORT_TIME = Duration.ofMillis(100);
    /** The least time to wait for LE Data Length Change. Real links have taken 270 ms. */
    private static final Duration SLOWEST_LENGTH_REPORT = Duration.ofMillis(400);

    /** The bytes of preamble, access address, header, MIC and CRC on the 1M PHY. */
    private static final int PACKET_OVERHEAD = 14;

    private static final int LONGEST_CODED_MICROS = 17_040;

    private final Link link;
    private final ControllerInfo info;
    private final Predicate<ConnectionParameters> policy;
    private final Procedures procedures;
    private final Listeners<ConnectionTiming> timingListeners;
    private final Listeners<PhyPair> phyListeners;
    private final Listeners<DataLength> dataLengthListeners;
    private volatile ConnectionTiming timing;
    private volatile PhyPair phy = PhyPair.INITIAL;
    private volatile DataLength dataLength = DataLength.INITIAL;
    private boolean phyKnown = true;

    /** What the controller was last told to prefer. */
    private @Nullable PhyPair preferredPhy;

    private @Nullable Long remoteFeatures;
    private @Nullable Function<ConnectionParameters, Pending<Boolean>> signalling;
    private @Nullable ConnectionParameters peerRequest;

    LeControl(Link link, ControllerInfo info, ConnectionTiming timing, Predicate<ConnectionParameters> policy) {
        this.link = link;
        this.info = info;
        this.timing = timing;
        this.policy = policy;
        procedures = new Procedures(link);
        timingListeners = new Listeners<>(link.loop());
        phyListeners = new Listeners<>(link.loop());
        dataLengthListeners = new Listeners<>(link.loop());
    }

    /**
     * Reads the PHY of a new link. A link that is made by extended advertising starts on that advertising's PHY, which
     * no event tells.
     */
    void learnPhy() {
        if (info.supports(LeFeature.EXTENDED_ADVERTISING) && info.supports(Opcode.LE_READ_PHY)) {
            phyKnown = false;
            link.hci()
                    .execute(Command.of(Opcode.LE_READ_PHY, link.addressed().toArray()))
                    .thenAccept(reply -> {
                        ByteReader in = new ByteReader(reply.returnParameters()).skip(2);
                        PhyPair before = phy;
                        phy = new PhyPair(phyOf(in.u8()), phyOf(in.u8()));
                        phyKnown = true;
                        announce(phyListeners, before, phy);
                    });
        }
    }

    public ConnectionTiming timing() {
        return timing;
    }

    public PhyPair phy() {
        return phy;
    }

    public DataLength dataLength() {
        return dataLength;
    }

    public Registration onTimingChange(Consumer<? super ConnectionTiming> listener) {
        return timingListeners.add(listener);
    }

    public Registration onPhyChange(Consumer<? super PhyPair> listener) {
        return phyListeners.add(listener);
    }

    public Registration onDataLengthChange(Consumer<? super DataLength> listener) {
        return dataLengthListeners.add(listener);
    }

    /** Asks for new connection parameters. Fails with an {@link HciException} if the controller or the peer refuses. */
    public Pending<ConnectionTiming> updateParameters(ConnectionParameters parameters) {
        return procedures.run(Kind.PARAMETERS, this::timing, procedure -> update(procedure, parameters));
    }

    /**
     * Asks for these PHYs. Fails with an {@link HciException} if our controller lacks one, or the peer lacks the
     * procedure.
     */
    public Pending<PhyPair> updatePhy(Phy tx, Phy rx) {
        return procedures.run(Kind.PHY, this::phy, procedure -> {
            PhyPair wanted = new PhyPair(tx, rx);
            if (phyKnown && phy.equals(wanted)) {
                if (wanted.equals(preferredPhy) || !hasOtherPhys()) {
                    procedure.succeed();
                    return;
                }
                // Until the controller knows our preference, it lets the peer move the link to another PHY.
                procedure.orElse(procedure::succeed);
            }
            setPhy(procedure, tx, rx, 0);
        });
    }

    /** Asks for the Coded PHY both ways, preferring to send with this coding. No event tells which one is in use. */
    public Pending<PhyPair> updatePhy(Phy.Coding coding) {
        int options = coding == Phy.Coding.S2 ? 1 : 2;
        return procedures.run(Kind.PHY, this::phy, procedure -> setPhy(procedure, Phy.LE_CODED, Phy.LE_CODED, options));
    }

    private boolean hasOtherPhys() {
        return info.supports(LeFeature.LE_2M_PHY) || info.supports(LeFeature.LE_CODED_PHY);
    }

    private void setPhy(Procedure<PhyPair> procedure, Phy tx, Phy rx, int options) {
        procedure.send(Command.of(
                Opcode.LE_SET_PHY,
                link.addressed().u8(0).u8(mask(tx)).u8(mask(rx)).u16(options).toArray()));
        preferredPhy = new PhyPair(tx, rx);
    }

    /** Asks to send packets of that payload. Fails with an {@link HciException} if our controller cannot. */
    public Pending<DataLength> updateDataLength(int txOctets) {
        Require.inRange("a data length", txOctets, DataLength.MIN_OCTETS, DataLength.MAX_OCTETS);
        return procedures.run(Kind.DATA_LENGTH, this::dataLength, procedure -> {
            int micros = (txOctets + PACKET_OVERHEAD) * Byte.SIZE;
            if (dataLength.txOctets() == txOctets && dataLength.txMicros() >= micros && phy.tx() != Phy.LE_CODED) {
                procedure.succeed();
                return;
            }
            require(LeFeature.DATA_PACKET_LENGTH_EXTENSION);
            procedure.mayEndQuietly(Collections.max(List.of(procedureTime(), SLOWEST_LENGTH_REPORT)));
            procedure.send(Command.of(
                    Opcode.LE_SET_DATA_LENGTH,
                    link.addressed()
                            .u16(txOctets)
                            .u16(info.supports(LeFeature.LE_CODED_PHY) ? LONGEST_CODED_MICROS : micros)
                            .toArray()));
        });
    }

    /** The peer's link layer features, as a mask for {@link LeFeature#isIn}. It is asked once. */
    public Pending<Long> remoteFeatures() {
        return procedures.run(Kind.FEATURES, () -> Objects.requireNonNull(remoteFeatures), procedure -> {
            if (remoteFeatures != null) {
                procedure.succeed();
            } else {
                procedure.send(Command.of(
                        Opcode.LE_READ_REMOTE_FEATURES, link.addressed().toArray()));
            }
        });
    }

    /** For L2CAP, on the loop: how a peripheral asks the central's host. The result says whether it accepted. */
    public void setParameterSignalling(Function<ConnectionParameters, Pending<Boolean>> newSignalling) {
        signalling = newSignalling;
    }

    /**
     * For L2CAP, on the loop: checks the eight bytes of a peripheral's request and says whether it is accepted. If so,
     * the update starts after this call has returned.
     */
    public boolean applyPeerRequest(ByteReader request) {
        Optional<ConnectionParameters> parameters = ParameterCodec.decode(request);
        if (link.role() != Role.CENTRAL || parameters.filter(policy).isEmpty()) {
            return false;
        }
        // Only the newest request waits, however many the peer sends.
        boolean queued = peerRequest != null;
        peerRequest = parameters.get();
        if (!queued) {
            procedures.run(Kind.PARAMETERS, this::timing, procedure -> {
                ConnectionParameters newest = Objects.requireNonNullElse(peerRequest, parameters.get());
                peerRequest = null;
                update(procedure, newest);
            });
        }
        return true;
    }

    private void update(Procedure<ConnectionTiming> procedure, ConnectionParameters parameters) {
        if (parameters.isMetBy(timing)) {
            procedure.succeed();
            return;
        }
        if (link.role() == Role.PERIPHERAL) {
            LeFeature feature = LeFeature.CONNECTION_PARAMETERS_REQUEST;
            if (!info.supports(feature) || (remoteFeatures != null && !feature.isIn(remoteFeatures))) {
                signal(procedure, parameters);
                return;
            }
            procedure.orElse(() -> signal(procedure, parameters));
        }
        procedure.send(withParameters(Opcode.LE_CONNECTION_UPDATE, parameters));
    }

    private void signal(Procedure<ConnectionTiming> procedure, ConnectionParameters parameters) {
        String refusal = link.peerAddress() + " did not take the connection parameters";
        if (signalling == null) {
            procedure.fail(new HciException(refusal, HciStatus.UNSUPPORTED_REMOTE_FEATURE));
            return;
        }
        procedure.expectEvent(); // the update can overtake the answer
        signalling.apply(parameters).whenComplete((accepted, failure) -> {
            if (failure != null) {
                procedure.fail(EventLoop.unwrap(failure));
            } else if (!accepted) {
                procedure.fail(new HciException(refusal, HciStatus.UNACCEPTABLE_CONNECTION_PARAMETERS));
            }
        });
    }

    void onUpdateComplete(int status, ByteReader in) {
        if (status == HciStatus.SUCCESS) {
            ConnectionTiming before = timing;
            timing = ParameterCodec.decodeTiming(in);
            announce(timingListeners, before, timing);
        }
        procedures.onComplete(Kind.PARAMETERS, status);
    }

    void onPhyUpdateComplete(int status, ByteReader in) {
        if (status == HciStatus.SUCCESS) {
            PhyPair before = phy;
            phy = new PhyPair(phyOf(in.u8()), phyOf(in.u8()));
            announce(phyListeners, before, phy);
        }
        procedures.onComplete(Kind.PHY, status);
    }

    void onDataLengthReport(ByteReader in) {
        DataLength before = dataLength;
        DataLength now = new DataLength(in.u16(), in.u16(), in.u16(), in.u16());
        dataLength = now;
        announce(dataLengthListeners, before, now);
        link.onPeerHeard();
        // A change to the receiving side alone comes from the peer's own request.
        if (now.txOctets() != before.txOctets() || now.txMicros() != before.txMicros()) {
            procedures.onComplete(Kind.DATA_LENGTH, HciStatus.SUCCESS);
        }
    }

    void onRemoteFeatures(int status, ByteReader in) {
        if (status == HciStatus.SUCCESS) {
            remoteFeatures = in.i64();
        }
        if (status == HciStatus.SUCCESS || status == HciStatus.UNSUPPORTED_REMOTE_FEATURE) {
            link.onPeerHeard();
        }
        procedures.onComplete(Kind.FEATURES, status);
    }

    void onRemoteParameterRequest(ByteReader in) {
        Command refusal = Command.of(
                Opcode.LE_REMOTE_CONNECTION_PARAMETER_REQUEST_NEGATIVE_REPLY,
                link.addressed()
                        .u8(HciStatus.UNACCEPTABLE_CONNECTION_PARAMETERS)
                        .toArray());
        link.hci()
                .send(ParameterCodec.decode(in)
                        .filter(policy)
                        .map(asked -> withParameters(Opcode.LE_REMOTE_CONNECTION_PARAMETER_REQUEST_REPLY, asked))
                        .orElse(refusal));
    }

    void close(Throwable cause) {
        procedures.close(cause);
    }

    /** How long a link layer procedure takes when all goes well. */
    Duration procedureTime() {
        ConnectionTiming now = timing;
        return now.interval()
                .multipliedBy(PROCEDURE_EVENTS + 2L * now.latency())
                .plus(REPORT_TIME);
    }

    private Command withParameters(Opcode opcode, ConnectionParameters parameters) {
        return Command.of(
                opcode,
                link.addressed().bytes(ParameterCodec.encodeForHci(parameters)).toArray());
    }

    private int mask(Phy wanted) {
        if (wanted != Phy.LE_1M) {
            require(wanted == Phy.LE_2M ? LeFeature.LE_2M_PHY : LeFeature.LE_CODED_PHY);
        }
        return 1 << (wanted.code() - 1);
    }

    private void require(LeFeature feature) {
        if (!info.supports(feature)) {
            throw new HciException("the controller lacks " + feature, HciStatus.UNSUPPORTED_FEATURE_OR_PARAMETER);
        }
    }

    private static Phy phyOf(int code) {
        return Arrays.stream(Phy.values())
                .filter(known -> known.code() == code)
                .findFirst()
                .orElseThrow(() -> new MalformedPacketException("there is no PHY " + code));
    }

    private static <T> void announce(Listeners<T> listeners, T before, T now) {
        if (!now.equals(before)) {
            listeners.fire(now);
        }
    }
}
