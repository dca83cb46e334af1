package dev.airocbridge.bench.jmh;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;

/**
 * An emulated board's port until the link is set up; after {@link #bypass()}, a controller and peer that cost almost
 * nothing. They complete each packet at once, return L2CAP credits, and play back given bytes.
 */
final class BypassPort implements Port, ByteChannel {
    private static final int FIRST_DYNAMIC_CID = 0x40;
    private static final int FRAMES_PER_CREDIT_PACKET = 256;
    private static final byte[] COMPLETED = Bytes.parseHex("04 13 05 01 00 00 00 00");
    private static final byte[] CREDITS = Bytes.parseHex("02 00 20 0C 00 08 00 05 00 16 01 04 00 00 00 00 01");

    private final Port board;
    private final byte[] replies = new byte[4096];
    private ByteChannel channel;
    private Runnable onReadable = () -> {};
    private boolean bypassed;
    private int replyLength;
    private int creditFrames;
    private byte[] playing = {};
    private int playedTo;

    BypassPort(Port board) {
        this.board = board;
    }

    void bypass() {
        bypassed = true;
    }

    void play(byte[] bytes) {
        playing = bytes;
        playedTo = 0;
        onReadable.run();
    }

    @Override
    public int read(byte[] buffer) throws IOException {
        if (!bypassed) {
            return channel.read(buffer);
        }
        if (playedTo < playing.length) {
            int count = Math.min(buffer.length, playing.length - playedTo);
            System.arraycopy(playing, playedTo, buffer, 0, count);
            playedTo += count;
            return count;
        }
        int count = replyLength;
        System.arraycopy(replies, 0, buffer, 0, count);
        replyLength = 0;
        return count;
    }

    @Override
    public void write(byte[] buffer, int length) throws IOException {
        if (!bypassed) {
            channel.write(buffer, length);
            return;
        }
        for (int at = 0; at < length; at += 5 + Bytes.u16(buffer, at + 3)) {
            int word = Bytes.u16(buffer, at + 1);
            int event = reply(COMPLETED);
            Bytes.put16(replies, event + 4, word & 0x0FFF);
            Bytes.put16(replies, event + 6, 1);
            int cid = word >> 12 == 0 ? Bytes.u16(buffer, at + 7) : 0;
            if (cid >= FIRST_DYNAMIC_CID && ++creditFrames % FRAMES_PER_CREDIT_PACKET == 0) {
                int packet = reply(CREDITS);
                Bytes.put16(replies, packet + 1, word | 0x2000);
                Bytes.put16(replies, packet + 13, cid);
            }
        }
        onReadable.run();
    }

    private int reply(byte[] template) {
        System.arraycopy(template, 0, replies, replyLength, template.length);
        replyLength += template.length;
        return replyLength - template.length;
    }

    @Override
    public String name() {
        return board.name();
    }

    @Override
    public Timebase timebase() {
        return board.timebase();
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        channel = board.open(settings);
        return this;
    }

    @Override
    public boolean configure(LineSettings settings) {
        return channel.configure(settings);
    }

    @Override
    public void onReadable(Runnable listener) {
        onReadable = listener;
        channel.onReadable(listener);
    }

    @Override
    public void close() {
        channel.close();
    }
}
