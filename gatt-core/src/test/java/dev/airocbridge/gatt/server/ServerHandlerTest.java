package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.server.ServerRig.count;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.sun.management.ThreadMXBean;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.AttRig;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.hci.time.Registration;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ServerHandlerTest {
    private final ServerRig rig = new ServerRig();

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void aRequestThatCrossesOurMtuRequestIsAnsweredAtTheDefaultMtu() { // Core Vol 3, Part F, 3.4.2.2
        CompletableFuture<byte[]> value = new CompletableFuture<>();
        rig.served.onReadLater(rig.at(0x15), request -> value);
        rig.att.bearers.exchangeMtu(100);
        rig.expect("02 64 00").check("0A 15 00").check("03 64 00");
        value.complete(hex(count(0, 60)));
        rig.expect("0B " + count(0, 22)).check("0C 15 00 16 00", "0D " + count(22, 38));
    }

    @Test
    void aReadHandlerAnswersEveryKindOfRead() {
        List<AttOpcode> seen = new ArrayList<>();
        Registration handler = rig.served.onRead(rig.at(0x12), request -> {
            assertThat(request.client()).isSameAs(rig.server);
            assertThat(request.attribute().handle()).isEqualTo(0x12);
            seen.add(request.opcode());
            return hex("11 22");
        });
        rig.check("0A 12 00", "0B 11 22")
                .check("0C 12 00 01 00", "0D 22")
                .check("08 01 00 FF FF F1 FF", "09 04 12 00 11 22")
                .check("0E 12 00 22 00", "0F 11 22 64")
                .check("20 22 00 12 00", "21 01 00 64 02 00 11 22")
                .check("06 01 00 FF FF F1 FF 11 22", "07 12 00 12 00");
        assertThat(seen).extracting(AttOpcode::code).containsExactly(0x0A, 0x0C, 0x08, 0x0E, 0x20, 0x06);
        handler.close();
        rig.check("0A 12 00", "0B A0 A1 A2 A3");
    }

    @Test
    void aLongReadIsServedFromOneValue() {
        AtomicInteger calls = new AtomicInteger();
        rig.served.onRead(rig.at(0x12), request -> hex(count(calls.getAndIncrement() * 100, 44)));
        rig.check("0A 12 00", "0B " + count(0, 22))
                .check("0C 12 00 16 00", "0D " + count(22, 22))
                .check("0C 12 00 2C 00", "0D")
                .check("0A 12 00", "0B " + count(100, 22))
                .check("0A 15 00", "0B " + count(0, 22));
        rig.at(0x15).setValue(hex("FF"));
        rig.check("0C 15 00 16 00", "0D " + count(22, 8)).check("0A 15 00", "0B FF");
        assertThat(calls).hasValue(2);
    }

    @Test
    void aReadCanBeAnsweredLater() {
        List<CompletableFuture<byte[]>> asked = new ArrayList<>();
        rig.served.onReadLater(rig.at(0x12), request -> {
            asked.add(new CompletableFuture<>());
            return asked.get(asked.size() - 1);
        });
        rig.check("0E 12 00 22 00 12 00");
        rig.att.advance(Duration.ofSeconds(5));
        asked.get(0).complete(hex("01"));
        rig.expect();
        asked.get(1).complete(hex("02"));
        rig.expect("0F 01 64 02").check("08 01 00 FF FF F1 FF");
        asked.get(2).completeExceptionally(new GattException(GattStatus.INSUFFICIENT_RESOURCES));
        rig.expect("01 08 12 00 11");
    }

    @Test
    void aSlowRequestOnOneBearerDoesNotDelayAnother() {
        CompletableFuture<byte[]> slow = new CompletableFuture<>();
        rig.served.onReadLater(rig.at(0x12), request -> slow);
        AttRig.Enhanced first = rig.att.openEnhanced(64);
        AttRig.Enhanced second = rig.att.openEnhanced(64);
        assertThat(first.ask("0A 12 00")).isEmpty();
        assertThat(second.ask("0A 15 00")).containsExactly("0B " + count(0, 30));
        rig.check("0A 22 00", "0B 64");
        slow.complete(hex("01"));
        rig.expect();
        assertThat(first.sent()).containsExactly("0B 01");
    }

    @Test
    void aLateAnswerDoesNotReachTheNextConnection() {
        CompletableFuture<byte[]> slow = new CompletableFuture<>();
        rig.served.onReadLater(rig.at(0x12), request -> slow);
        rig.check("0A 12 00").reconnect(() -> {});
        slow.complete(hex("01"));
        rig.expect();
        assertThat(rig.served.clients()).containsExactly(rig.server);
    }

    @Test
    void aWriteHandlerSeesTheValueBeforeItIsStoredAndMayRefuse() {
        List<String> seen = new ArrayList<>();
        rig.served.onWrite(rig.at(0x12), (client, value) -> {
            seen.add(rig.valueAt(0x12) + " -> " + value);
            if (value.u8(0) > 9) {
                throw new GattException(GattStatus.OUT_OF_RANGE);
            }
        });
        rig.served.onWritten((client, value) -> seen.add(value.handle() + " is " + value));
        rig.check("12 12 00 01", "13")
                .check("12 12 00 0A", "01 12 12 00 FF")
                .check("52 12 00 0B")
                .check("52 12 00 02");
        assertThat(seen)
                .containsExactly("A0 A1 A2 A3 -> 01", "18 is 01", "01 -> 0A", "01 -> 0B", "01 -> 02", "18 is 02");
    }

    @Test
    void aWriteCanBeAnsweredLater() {
        List<CompletableFuture<String>> asked = new ArrayList<>();
        List<AttOpcode> opcodes = new ArrayList<>();
        rig.served.onWriteLater(rig.at(0x12), (request, value) -> {
            opcodes.add(request.opcode());
            value[0] = 0x7F; // the handler's own copy
            asked.add(new CompletableFuture<>());
            return asked.get(asked.size() - 1);
        });
        rig.check("12 12 00 01");
        assertThat(rig.valueAt(0x12)).isEqualTo("A0 A1 A2 A3");
        asked.get(0).complete("stored");
        rig.expect("13").check("16 12 00 00 00 02", "17 12 00 00 00 02").check("18 01");
        asked.get(1).completeExceptionally(new GattException(GattStatus.WRITE_REQUEST_REJECTED));
        rig.expect("01 18 12 00 FC").check("0A 12 00", "0B 01").check("52 12 00 03");
        asked.get(2).complete("stored");
        rig.expect().check("0A 12 00", "0B 03");
        assertThat(opcodes).containsExactly(AttOpcode.WRITE_REQ, AttOpcode.EXECUTE_WRITE_REQ, AttOpcode.WRITE_CMD);
    }

    @Test
    void everyAttErrorCanBeTheAnswer() {
        rig.served.onWrite(rig.at(0x12), (client, value) -> {
            throw new GattException(GattStatus.of(value.u8(0)), 0x7777);
        });
        for (int code = 1; code <= 0xFF; code++) {
            rig.check(String.format("12 12 00 %02X", code), String.format("01 12 12 00 %02X", code));
        }
    }

    @Test
    void aFaultyHandlerGivesUnlikelyErrorAndIsCounted() {
        rig.served.onRead(rig.at(0x12), request -> null);
        rig.served.onRead(rig.at(0x15), request -> new byte[513]);
        rig.served.onReadLater(rig.at(0x22), request -> null);
        rig.served.onWrite(rig.at(0x12), (client, value) -> value.u8(5));
        rig.served.onWrite(rig.at(0x15), (client, value) -> {
            throw new GattException(GattStatus.CONGESTED); // local, so it cannot go on the air
        });
        rig.check("0A 12 00", "01 0A 12 00 0E")
                .check("0A 15 00", "01 0A 15 00 0E")
                .check("0A 22 00", "01 0A 22 00 0E")
                .check("12 12 00 01", "01 12 12 00 0E")
                .check("12 15 00 01", "01 12 15 00 0E")
                .check("0A 05 00", "0B 00 00");
        assertThat(rig.att.loop.callbackFailures()).isEqualTo(5);
    }

    @Test
    void aHandlerCanRefuseASubscription() {
        rig.served.onWrite(rig.database.attribute(0x13), (client, value) -> {
            throw new GattException(GattStatus.INSUFFICIENT_RESOURCES);
        });
        rig.check("12 13 00 01 00", "01 12 13 00 11").check("0A 13 00", "0B 00 00");
    }

    @Test
    void closingAReplacedHandlerLeavesTheNewOne() {
        Registration old = rig.served.onRead(rig.at(0x12), request -> hex("01"));
        rig.served.onRead(rig.at(0x12), request -> hex("02"));
        old.close();
        rig.check("0A 12 00", "0B 02");
    }

    @Test
    void handlersAreRefusedWhereTheyWouldNeverRun() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> rig.served.onRead(rig.database.attribute(0x11), request -> hex("01")))
                .withMessageContaining("structure");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> rig.served.onWrite(ServerRig.sample().attribute(0x12), (client, value) -> {}))
                .withMessageContaining("not in the served database");
    }

    @Test
    void aWriteCommandIsShownInPlaceWithoutAllocating() {
        byte[] pdu = hex("52 12 00 " + count(1, 20));
        AtomicLong sum = new AtomicLong();
        Value[] kept = new Value[1];
        rig.served.onWrite(rig.at(0x12), (client, value) -> {
            kept[0] = value;
            sum.addAndGet(value.array() == pdu ? value.u8(19) : 0);
        });
        rig.served.onWritten((client, value) -> sum.incrementAndGet());
        Bearer bearer = rig.att.bearers.primary();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) { // the JVM itself allocates now and then
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 100; i++) {
                bearer.onSdu(pdu, 0, pdu.length);
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
        assertThat(sum).hasValue(500 * 21);
        assertThatIllegalStateException().isThrownBy(kept[0]::length);
    }
}
