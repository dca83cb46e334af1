package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.util.Bytes;

/** Sends numbered ACL packets as fast as credits come back, and checks what the other host gets. */
final class Stream {
    private final RawHost sender;
    private final byte[] packet;
    int sent;
    int received;
    long receivedBytes;

    Stream(RawHost sender, int handle, RawHost receiver, int size, int credits) {
        this.sender = sender;
        packet = new byte[5 + size];
        packet[0] = 2;
        Bytes.put16(packet, 1, handle);
        Bytes.put16(packet, 3, size);
        sender.filter = sender.filter.or(event -> {
            boolean credit = event[0] == 4 && event[1] == 0x13 && Bytes.u16(event, 4) == handle;
            send(credit ? Bytes.u16(event, 6) : 0);
            return credit;
        });
        receiver.filter = receiver.filter.or(this::receive);
        send(credits);
    }

    private void send(int count) {
        for (int i = 0; i < count; i++) {
            Bytes.put32(packet, 5, sent++);
            sender.write(packet);
        }
    }

    private boolean receive(byte[] data) {
        if (data[0] != 2) {
            return false;
        }
        if ((data[2] & 0x30) == 0x20 && Bytes.i32(data, 5) != received++) {
            assertThat(Bytes.i32(data, 5)).isEqualTo(received - 1);
        }
        receivedBytes += data.length - 5;
        return true;
    }
}
