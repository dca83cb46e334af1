import dev.airocbridge.att.Claim;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;

/** Sends an image in blocks over an encrypted L2CAP channel between two emulated boards, and gets a reply. */
public class Channels {
    static final int PSM = 0x80;
    static final Duration TIMEOUT = Duration.ofSeconds(10);

    public static void main(String[] args) {
        try (Emulator emulator = Emulator.on(VirtualClock.create());
                BleHost device = BleHost.open(emulator.addBoard().port());
                BleHost updater = BleHost.open(emulator.addBoard().port())) {
            ChannelOptions options = ChannelOptions.defaults().withSecurity(SecurityLevel.ENCRYPTED);

            Pending<L2capChannel> accepted = device.newPending();
            device.listenForChannels(PSM, options, accepted::complete);
            device.advertise(Advertising.of("Device")).await();

            Connection connection = updater.connect(device.address()).await();
            L2capChannel channel = connection.openChannel(PSM, options).await();
            channel.onSdu(reply -> System.out.println("reply: " + reply.u32(0)));

            channel.send(new byte[20_000], TIMEOUT).check();
            channel.send(new byte[5_000], TIMEOUT).check();
            channel.flush().await();

            readAndReply(accepted.await(), 2);
            channel.closed().await();
            System.out.println("sent: " + channel.metric(ChannelMetric.BYTES_SENT));
        }
    }

    static void readAndReply(L2capChannel channel, int blocks) {
        byte[] block = new byte[channel.receiveMtu()];
        int total = 0;
        for (int n = 0; n < blocks; n++) {
            int length = channel.receive(block, TIMEOUT);
            if (length < 0) {
                throw new IllegalStateException(length == L2capChannel.END ? "closed" : "timed out");
            }
            total += length;
        }
        Claim claim = Claim.create();
        channel.claim(4, claim, TIMEOUT).check();
        claim.put32(0, total).commit();
        channel.flush().await();
        channel.close();
    }
}
