package dev.airocbridge.cli;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.ChannelUser;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.l2cap.SduQueue;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * A peripheral on an emulated board that bends the rules as a test tells it to. Its ATT server is a table of hex strings
 * that shares no code with ours, and gives one entry in each answer.
 *
 * <p>It starts with service 0x1800 at 1 to 3, and service 0xFFE0 from 4 to 0xFFFF. That holds characteristic 0xFFE1,
 * which can be read and notifies, with its value at 6 and its CCCD at 7.
 */
public final class QuirkyPeer implements AutoCloseable {
    /** In place of an answer. */
    public static final String SILENCE = "silence";

    /** In place of an answer. */
    public static final String HANG_UP = "hang up";

    private static final Duration CHATTER_INTERVAL = Duration.ofMillis(50);
    private static final int LAST_HANDLE = 0xFFFF;

    /** Every ATT PDU that it has received. */
    public final List<String> received = new CopyOnWriteArrayList<>();

    private final NavigableMap<Integer, Attribute> table = new ConcurrentSkipListMap<>();
    private final Map<String, String> quirks = new ConcurrentHashMap<>();
    private final ManagedController controller;
    private final Gap gap;
    private volatile String chatter = SILENCE;

    private record Attribute(String type, String value) {}

    public QuirkyPeer(Board board) {
        put(1, "00 28", "00 18").put(2, "03 28", "02 03 00 00 2A").put(3, "00 2A", "54 61 67");
        put(4, "00 28", "E0 FF")
                .put(5, "03 28", "12 06 00 E1 FF")
                .put(6, "E1 FF", "2A")
                .put(7, "02 29", "00 00");
        controller = ManagedController.open(ControllerOptions.of(board.port()));
        gap = new Gap(controller, controller.info());
        controller.attach(gap);
        gap.onLink(Session::new);
        advertise(Advertising.builder().name("Tag"));
    }

    public Address address() {
        return gap.localAddress();
    }

    public void advertise(Advertising.Builder advertising) {
        gap.advertise(advertising.interval(Duration.ofMillis(20)).build()).await();
    }

    /** Adds or replaces an attribute. The 16-bit type is little-endian, as on the air. */
    public QuirkyPeer put(int handle, String type, String value) {
        table.put(handle, new Attribute(type, value));
        return this;
    }

    public QuirkyPeer remove(int handle) {
        table.remove(handle);
        return this;
    }

    /** Answers each PDU that starts like this with these PDUs, which are separated by slashes. */
    public QuirkyPeer answer(String start, String pdus) {
        quirks.put(start, pdus);
        return this;
    }

    /** Sends this PDU as soon as it is connected, and then every 50 ms. */
    public QuirkyPeer keepSending(String pdu) {
        chatter = pdu;
        return this;
    }

    private String properAnswer(byte[] pdu) {
        int opcode = Bytes.u8(pdu, 0);
        int handle = pdu.length < 3 ? 0 : Bytes.u16(pdu, 1);
        String refusal = String.format("01 %02X %s ", opcode, le16(handle));
        return switch (opcode) {
            case 0x02 -> "03 17 00";
            case 0x04, 0x08, 0x10 ->
                table.subMap(handle, true, Bytes.u16(pdu, 3), true).entrySet().stream()
                        .filter(each -> opcode == 0x04 || each.getValue().type.equals(Bytes.hex(pdu, 5, 2)))
                        .findFirst()
                        .map(each -> found(opcode, each.getKey(), each.getValue()))
                        .orElse(refusal + "0A");
            case 0x0A -> table.containsKey(handle) ? "0B " + table.get(handle).value : refusal + "01";
            case 0x12 -> table.containsKey(handle) ? "13" : refusal + "01";
            case 0x1E, 0x52 -> SILENCE;
            default -> refusal + "06";
        };
    }

    private String found(int opcode, int handle, Attribute attribute) {
        if (opcode == 0x04) {
            return "05 01 " + le16(handle) + " " + attribute.type;
        }
        String entry = le16(handle) + (opcode == 0x10 ? " " + le16(groupEnd(handle)) : "") + " " + attribute.value;
        return String.format("%02X %02X %s", opcode + 1, Bytes.parseHex(entry).length, entry);
    }

    private int groupEnd(int start) {
        return table.tailMap(start, false).entrySet().stream()
                .filter(each -> each.getValue().type.matches("0[01] 28"))
                .map(each -> table.lowerKey(each.getKey()))
                .findFirst()
                .orElse(LAST_HANDLE);
    }

    private static String le16(int number) {
        return String.format("%02X %02X", number & 0xFF, number >> 8);
    }

    @Override
    public void close() {
        controller.close();
    }

    private final class Session implements ChannelUser {
        private final Link link;
        private final SduQueue outgoing;
        private final Timer timer = controller.loop().newTimer(this::chat);

        Session(Link link) {
            this.link = link;
            Channel channel = new L2capLink(link, () -> {}).fixed(L2capLink.ATT_CID);
            outgoing = new SduQueue(channel);
            channel.bind(this);
            chat();
        }

        private void chat() {
            send(chatter);
            timer.start(CHATTER_INTERVAL);
        }

        @Override
        public void onSdu(byte[] bytes, int offset, int length) {
            String pdu = Bytes.hex(bytes, offset, length);
            received.add(pdu);
            send(quirks.keySet().stream()
                    .filter(pdu::startsWith)
                    .findFirst()
                    .map(quirks::get)
                    .orElseGet(() -> properAnswer(Bytes.parseHex(pdu))));
        }

        private void send(String pdus) {
            if (pdus.equals(HANG_UP)) {
                link.disconnect();
            } else if (!pdus.equals(SILENCE)) {
                List.of(pdus.split("/")).forEach(pdu -> outgoing.add(Bytes.parseHex(pdu)));
            }
        }

        @Override
        public int peek() {
            return outgoing.peek();
        }

        @Override
        public void take(byte[] target, int offset) {
            outgoing.take(target, offset);
        }

        @Override
        public void onClosed() {
            timer.cancel();
        }
    }
}
