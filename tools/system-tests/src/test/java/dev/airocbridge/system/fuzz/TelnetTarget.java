package dev.airocbridge.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.port.internal.ComPortState;
import dev.airocbridge.hci.port.internal.TelnetDecoder;
import dev.airocbridge.hci.util.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** What an RFC 2217 server sends. No split may change its meaning, and any data must survive being escaped. */
final class TelnetTarget implements Target {
    /** One answer to each of two verbs for each option. */
    private static final int MOST_REPLY_BYTES = 2 * 256 * 3;

    private record Outcome(String data, String replies, boolean valid) {}

    @Override
    public List<byte[]> seeds() {
        return List.of(
                Bytes.parseHex("FFFB03 FFFD03 FFFB01 FFFE01 FFFD00 FFFB00 FFFD2C FFFA2C65002DC6C0FFF0 040E0401030C00"),
                Bytes.parseHex("FFFB2C FFFA2C6BFFFFFFF0 FFFF FFF1 0D00 FFFA2C6CFFF0 FFFA2C6DFFF0 FFFA2C6473FFF0"));
    }

    @Override
    public List<byte[]> hints() {
        return List.of(
                Bytes.parseHex("FFFA" + "2C".repeat(TelnetDecoder.MAX_SUBNEGOTIATION + 1)),
                Bytes.parseHex("FFFAFFF0 FFFA2CFFF0 FFFA2C6500FFF0 FFFA2CFFFB"));
    }

    @Override
    public boolean run(byte[] input) {
        Outcome whole = decode(input, Math.max(1, input.length));
        Outcome split = decode(input, 1 + input.length % 3);
        assertThat(split.valid).isEqualTo(whole.valid);
        if (whole.valid) {
            assertThat(split).isEqualTo(whole);
        }
        byte[] escaped = new byte[2 * input.length];
        int size = TelnetDecoder.escape(input, 0, input.length, escaped);
        assertThat(decode(Arrays.copyOf(escaped, size), 5).data).isEqualTo(Arrays.toString(input));
        return whole.valid;
    }

    private static Outcome decode(byte[] input, int step) {
        ComPortState state = new ComPortState();
        TelnetDecoder decoder = new TelnetDecoder(state);
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        boolean valid = true;
        try {
            for (int at = 0; at < input.length; at += step) {
                byte[] part = Arrays.copyOfRange(input, at, Math.min(input.length, at + step));
                data.write(part, 0, decoder.decode(part, part.length));
            }
        } catch (IOException refused) {
            FileTarget.printable(refused.getMessage());
            valid = false;
        }
        byte[] replies = state.takeUnsent();
        assertThat(replies.length).isLessThanOrEqualTo(MOST_REPLY_BYTES);
        return new Outcome(Arrays.toString(data.toByteArray()), Arrays.toString(replies), valid);
    }
}
