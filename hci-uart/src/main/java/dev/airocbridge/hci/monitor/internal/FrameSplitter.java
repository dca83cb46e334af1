package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.util.Bytes;

/**
 * Splits a stream into WICED frames, plain H4 packets and the loose bytes between them, in fixed memory.
 *
 * <p>A frame that has lost bytes swallows the start of the next one. So if a frame holds a familiar header and is not
 * followed by a header, it is dropped as far as the one inside, and the next frame survives. A header that is not
 * familiar counts only straight after something good, or if another header or a pause follows its frame.
 */
final class FrameSplitter {
    /** Receives the parts of the stream. The bytes are valid only during the call. */
    interface Sink {
        /** A WICED frame or an H4 packet, with its first byte. */
        void packet(byte[] bytes, int offset, int length);

        /** A byte outside any frame. Returns whether it ended a line of text. */
        boolean loose(byte value);

        /** The remains of a frame or a packet. */
        void damaged(byte[] bytes, int offset, int length);
    }

    /** How long nothing has come after the bytes that are here. */
    enum Pause {
        NONE,
        /** Enough to show where a frame ends, but a network can pause for longer inside one. */
        SHORT,
        /** Whatever is unfinished will stay so. */
        LONG
    }

    private final Sink sink;
    private final byte[] buffer = new byte[4 * WicedHci.LONGEST_PAYLOAD];
    private int start;
    private int end;
    private boolean inStep;
    private boolean afterPause = true;

    FrameSplitter(Sink sink) {
        this.sink = sink;
    }

    void accept(byte[] bytes, int length) {
        for (int at = 0; at < length; ) {
            System.arraycopy(buffer, start, buffer, 0, end - start);
            end -= start;
            start = 0;
            int count = Math.min(length - at, buffer.length - end);
            System.arraycopy(bytes, at, buffer, end, count);
            at += count;
            end += count;
            split(Pause.NONE);
        }
    }

    void split(Pause pause) {
        boolean moved = true;
        while (moved && start < end) {
            moved = step(pause);
        }
        afterPause |= pause != Pause.NONE && start == end;
    }

    /** Takes something off the front, or returns false if that needs more bytes or a longer pause. */
    private boolean step(Pause pause) {
        int size = Headers.size(buffer, start, end);
        int familiar = size == 0 ? 0 : Headers.familiarSize(buffer, start, end);
        if (size == Headers.UNDECIDED || (familiar == Headers.UNDECIDED && start + size > end)) {
            return pause == Pause.LONG && takeLoose();
        }
        boolean frame = buffer[start] == WicedHci.START;
        if (familiar > 0 || (size > 0 && frame && inStep)) {
            return takeTrusted(size, pause);
        } else if (size > 0 && (frame || inStep || afterPause)) {
            return takeIfConfirmed(size, pause);
        }
        return takeLoose();
    }

    private boolean takeIfConfirmed(int size, Pause pause) {
        int next = Headers.size(buffer, start + size, end);
        if (next == Headers.UNDECIDED && pause == Pause.NONE) {
            return false;
        }
        return (next > 0 || start + size == end) ? takePacket(size) : takeLoose();
    }

    private boolean takeTrusted(int size, Pause pause) {
        int next = start + size;
        boolean text = buffer[start] == WicedHci.START && Bytes.u16(buffer, start + 1) == WicedHci.TEXT_EVENT;
        if (next > end && pause == Pause.NONE && !text) {
            return false;
        }
        int inner = innerHeader(Math.min(next, end), text);
        if (inner > 0 && (text || (next > end && pause != Pause.NONE))) {
            return drop(inner);
        } else if (next > end) {
            return pause == Pause.LONG && drop(end);
        } else if (inner == 0) {
            return takePacket(size);
        }
        int follower = next < end && buffer[next] != WicedHci.START
                ? Headers.familiarSize(buffer, next, end)
                : Headers.size(buffer, next, end);
        if (follower == 0 && inner > 0) {
            return drop(inner);
        }
        return (follower > 0 || pause != Pause.NONE) && takePacket(size);
    }

    /** Where the first header inside the front one's bytes starts: 0 if none does, or {@link Headers#UNDECIDED}. */
    private int innerHeader(int limit, boolean text) {
        int result = 0;
        for (int at = start + 1; at < limit; at++) {
            // Text has no use for 0x19, so there the header of any frame will do.
            int size = text && buffer[at] == WicedHci.START
                    ? Headers.size(buffer, at, end)
                    : Headers.familiarSize(buffer, at, end);
            if (size > 0) {
                return at;
            }
            result = Math.min(result, size);
        }
        return result;
    }

    private boolean takePacket(int size) {
        start += size;
        inStep = true;
        sink.packet(buffer, start - size, size);
        return true;
    }

    private boolean drop(int until) {
        sink.damaged(buffer, start, until - start);
        start = until;
        inStep = true;
        return true;
    }

    private boolean takeLoose() {
        afterPause = false;
        inStep = sink.loose(buffer[start++]);
        return true;
    }
}
