package dev.airocbridge.channel;

import static dev.airocbridge.att.AttRig.SIGNALLING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttRig;
import dev.airocbridge.channel.internal.HostChannels;
import dev.airocbridge.channel.internal.LinkChannels;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.List;

/** Our channels on one link, against a peer made of hex strings. Our first channel is 0x40, and the peer's is 0x50. */
abstract class ChannelTestBase {
    static final int QUEUE_BYTES = 4096;
    static final String WE_DISCONNECT = "04 00 50 00 40 00";

    /** MTU 100, MPS 64 and 8 credits. */
    static final ChannelOptions OPTIONS =
            ChannelOptions.defaults().withMtu(100).withMps(64).withCredits(8);

    final AttRig rig = AttRig.connected();
    final HostChannels host = new HostChannels(QUEUE_BYTES);
    final LinkChannels link = host.attach(rig.l2cap, rig.security);
    final List<L2capChannel> accepted = new ArrayList<>();

    /** What we answer, or send of our own accord, on the signalling channel. */
    String signal(String command) {
        rig.receive(SIGNALLING, command);
        return signalled();
    }

    String signalled() {
        return String.join(" | ", rig.sent(SIGNALLING));
    }

    /** A signalling command with identifier 7, whose fields all have 16 bits. */
    static String command(int code, int... fields) {
        ByteWriter command = new ByteWriter().u8(code).u8(7).u16(2 * fields.length);
        for (int field : fields) {
            command.u16(field);
        }
        return Bytes.hex(command.toArray());
    }

    /** The peer opens a channel in the LE form to a new listener on PSM 0x80. */
    L2capChannel accept(ChannelOptions options, int peerMtu, int peerMps, int peerCredits) {
        host.listen(0x80, options, accepted::add);
        assertThat(signal(command(0x14, 0x80, 0x50, peerMtu, peerMps, peerCredits)))
                .isEqualTo(command(0x15, 0x40, options.mtu(), options.mps(), options.credits(), 0));
        return accepted.get(0);
    }

    L2capChannel accept() {
        return accept(OPTIONS, 100, 23, 2);
    }
}
