package dev.airocbridge.emulator;

import dev.airocbridge.emulator.internal.chip.Profile;
import dev.airocbridge.emulator.internal.chip.Setup;
import dev.airocbridge.emulator.internal.framing.H5Setup;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.Capabilities;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How a board is built. Immutable; one instance can serve several boards. */
public final class BoardOptions {
    final Setup setup;
    final @Nullable Address address;
    final long seed;
    final boolean lenient;
    final boolean ignoreBaud;
    final double frameLoss;
    final Set<Defect> defects;

    private BoardOptions(Builder builder) {
        this.setup = builder.setup();
        this.address = builder.address;
        this.seed = builder.seed;
        this.lenient = builder.lenient;
        this.ignoreBaud = builder.ignoreBaud;
        this.frameLoss = builder.frameLoss;
        this.defects = builder.defects;
    }

    /** A CYW20819 in HCI mode at 115200 baud, behind a USB bridge with 1 ms of latency. */
    public static BoardOptions defaults() {
        return builder().build();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Collects options. Not safe for several threads. A value out of range throws at once. */
    public static final class Builder {
        private static final int CLASSIC_ACL_SIZE = 1021;

        private ChipModel chip = ChipModel.CYW20819;
        private @Nullable Address address;
        private BootMode bootMode = BootMode.HCI;
        private Set<ApplicationTrait> traits = Set.of();
        private int baud;
        private long launchDeafness = 150 * Timeline.MILLISECOND;
        private int patchedBuild = 0x0123;
        private TransportKind transport = TransportKind.H4;
        private int h5Window = 7;
        private boolean h5Crc = true;
        private boolean h5OutOfFrame = true;
        private Parity h5Parity = Parity.NONE;
        private long h5SleepAfter;
        private double frameLoss;
        private Set<Defect> defects = Set.of();
        private Duration usbLatency = Duration.ofMillis(1);
        private @Nullable Integer aclCount;
        private @Nullable Integer aclSize;
        private boolean sharedBuffers;
        private boolean codedPhy;
        private int maxLinks = 16;
        private boolean unpaced;
        private long seed;
        private boolean lenient;
        private boolean ignoreBaud;

        private Builder() {}

        public Builder chip(ChipModel value) {
            chip = value;
            return this;
        }

        /** The public address. By default boards count up from {@code 00:A0:50:E0:00:01}. */
        public Builder address(Address value) {
            address = value.withType(Address.Type.PUBLIC);
            return this;
        }

        /** What the chip runs after power-up; {@link BootMode#HCI} by default. */
        public Builder bootMode(BootMode value) {
            bootMode = value;
            return this;
        }

        /** How the board's own application behaves, in the boot modes that have one. By default it has none of these. */
        public Builder applicationTraits(ApplicationTrait... values) {
            traits = Set.copyOf(List.of(values));
            return this;
        }

        /** How long the chip hears nothing after Launch RAM restarts it; 150 ms by default. */
        public Builder launchDeafness(Duration value) {
            launchDeafness = Faults.nanos(value);
            return this;
        }

        /** The build number that the chip reports with any patch; 291 by default. */
        public Builder patchedBuild(int value) {
            patchedBuild = Require.inRange("the build number", value, 0, 0x0FFF);
            return this;
        }

        /** With H5 the chip answers SYNC. It still answers H4 until then, since a patch can only be loaded that way. */
        public Builder transport(TransportKind value) {
            transport = value;
            return this;
        }

        /** The largest window that the chip agrees to; 7 by default. */
        public Builder h5Window(int value) {
            h5Window = Require.inRange("the H5 window", value, 1, 7);
            return this;
        }

        /** Whether the chip agrees to a CRC, as it does by default. */
        public Builder h5Crc(boolean on) {
            h5Crc = on;
            return this;
        }

        /** Whether the chip agrees to XON and XOFF, as it does by default. */
        public Builder h5OutOfFrameFlowControl(boolean on) {
            h5OutOfFrame = on;
            return this;
        }

        /** The parity without which the chip does not hear H5. A pty carries no parity. */
        public Builder h5Parity(Parity value) {
            h5Parity = value;
            return this;
        }

        /** After so long without H5 traffic, the chip sends SLEEP and hears only link control. Zero means never. */
        public Builder h5SleepAfter(Duration value) {
            h5SleepAfter = Faults.nanos(value);
            return this;
        }

        /** Starts the board with {@link Faults#loseFrames}. */
        public Builder frameLoss(double share) {
            frameLoss = Faults.requireShare(share);
            return this;
        }

        /** Starts the board with these defects. */
        public Builder defects(Defect... values) {
            defects = Set.copyOf(List.of(values));
            return this;
        }

        /** The rate at which the chip starts: by default 115200, or 3,000,000 for an application. */
        public Builder baud(int value) {
            baud = Require.inRange("the baud rate", value, 9600, 4_000_000);
            return this;
        }

        /** How long the USB bridge delays everything on its way to the host. */
        public Builder usbLatency(Duration value) {
            Require.that(
                    !value.isNegative() && value.compareTo(Duration.ofSeconds(1)) <= 0,
                    "the USB latency must be from 0 to 1000 ms");
            usbLatency = value;
            return this;
        }

        /** The number of buffers for LE data, in place of the chip's own. */
        public Builder aclCount(int value) {
            aclCount = Require.inRange("the buffer count", value, 1, 255);
            return this;
        }

        /** The size of a buffer for LE data, in place of the chip's own. */
        public Builder aclSize(int value) {
            aclSize = Require.inRange("the buffer size", value, 27, CLASSIC_ACL_SIZE);
            return this;
        }

        /** Makes LE Read Buffer Size report none, so that LE shares the BR/EDR buffers. */
        public Builder sharedBuffers(boolean on) {
            sharedBuffers = on;
            return this;
        }

        /** Adds the Coded PHY to a chip that lacks it. */
        public Builder codedPhy(boolean on) {
            codedPhy = on;
            return this;
        }

        /** How many links the board can hold; 16 by default. */
        public Builder maxLinks(int value) {
            maxLinks = Require.inRange("the number of links", value, 1, 255);
            return this;
        }

        /** Removes UART time and USB latency, and air time between two such boards. */
        public Builder unpaced(boolean on) {
            unpaced = on;
            return this;
        }

        /** Sets the seed that decides every random choice, together with the board's number. */
        public Builder seed(long value) {
            seed = value;
            return this;
        }

        /** Keeps this board's breaches from failing {@link Emulator#close()}. They are still logged and listed. */
        public Builder lenient(boolean on) {
            lenient = on;
            return this;
        }

        /** Makes the pty work at whatever rate the host has set, for hosts such as QEMU that cannot change it. */
        public Builder ignoreBaud(boolean on) {
            ignoreBaud = on;
            return this;
        }

        public BoardOptions build() {
            return new BoardOptions(this);
        }

        private Setup setup() {
            H5Setup h5 = transport == TransportKind.H5
                    ? new H5Setup(h5Window, h5Crc, h5OutOfFrame, h5Parity, h5SleepAfter)
                    : null;
            return new Setup(
                    chip,
                    capabilities(Profile.of(chip)),
                    bootMode,
                    baud,
                    usbLatency.toNanos(),
                    launchDeafness,
                    patchedBuild,
                    h5,
                    traits);
        }

        private Capabilities capabilities(Profile profile) {
            int leCount = aclCount != null ? aclCount : profile.leAclCount();
            return new Capabilities(
                    profile.rom().version(),
                    profile.rom().manufacturer(),
                    profile.rom().subversion(),
                    aclSize != null ? aclSize : 251,
                    sharedBuffers ? 0 : leCount,
                    sharedBuffers && aclSize != null ? aclSize : CLASSIC_ACL_SIZE,
                    sharedBuffers && aclCount != null ? aclCount : profile.aclCount(),
                    profile.le2M(),
                    profile.leCoded() || codedPhy,
                    profile.features(),
                    maxLinks,
                    !unpaced);
        }
    }
}
