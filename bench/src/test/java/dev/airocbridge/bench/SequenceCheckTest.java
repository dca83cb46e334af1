package dev.airocbridge.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.sun.management.ThreadMXBean;
import dev.airocbridge.hci.util.Bytes;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SequenceCheckTest {
    private static void give(SequenceCheck check, int size, int... counts) {
        for (int count : counts) {
            check.accept(NumberedValues.fill(new byte[size], count), 0, size);
        }
    }

    private static List<Long> faults(SequenceCheck check, long sent) {
        return List.of(check.lost(sent), check.duplicated(), check.reordered(), check.corrupted());
    }

    @Test
    void aValueStartsWithItsCountLittleEndian() {
        assertEquals(
                "04030201",
                Bytes.hex(NumberedValues.fill(new byte[20], 0x01020304), 0, 4).replace(" ", ""));
    }

    /** The steps of the C code in docs/benchmark.md. */
    @Test
    void theFillerIsAsDocumented() {
        byte[] noise = new byte[4096 + 512];
        long state = 0x54505554L ^ 0x5DEECE66DL;
        for (int i = 0; i < noise.length; i++) {
            if (i % 4 == 0) {
                state = state * 0x5DEECE66DL + 11;
            }
            noise[i] = (byte) (state >>> (16 + 8 * (i % 4)));
        }
        assertEquals("01 00 00 00 74 B2 8B 5B", Bytes.hex(NumberedValues.fill(new byte[8], 1), 0, 8));
        for (int count : new int[] {0, 1, 77, -1}) {
            int from = count * 0x9E3779B1 >>> 20;
            assertEquals(Bytes.hex(noise, from, 508), Bytes.hex(NumberedValues.fill(new byte[512], count), 4, 508));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0 1 2 3,   0, 0, 0",
        "1 2 3,     1, 0, 0",
        "0 3,       2, 0, 0",
        "0 1 2,     1, 0, 0",
        "0 1 1 2 3, 0, 1, 0",
        "0 2 1 3,   0, 0, 1",
        "3 0 0 2,   1, 1, 2"
    })
    void countsEachFaultOnce(String arrivals, long lost, long duplicated, long reordered) {
        SequenceCheck check = new SequenceCheck(20);
        String[] counts = arrivals.split(" ", -1);
        for (String count : counts) {
            give(check, 20, Integer.parseInt(count));
        }
        assertEquals(List.of(lost, duplicated, reordered, 0L), faults(check, 4));
        assertEquals(counts.length, check.received());
    }

    @Test
    void noticesEveryFlippedBit() {
        for (int count : new int[] {0, 1, 4095, 1_000_000}) {
            byte[] value = NumberedValues.fill(new byte[244], count);
            for (int bit = 0; bit < 244 * 8; bit++) {
                byte[] damaged = value.clone();
                damaged[bit / 8] ^= (byte) (1 << bit % 8);
                assertFalse(NumberedValues.isIntact(damaged, 0, 244), "bit " + bit + " of value " + count);
            }
        }
    }

    @Test
    void aValueOfTheWrongLengthIsCorruptedAndNotLost() {
        SequenceCheck check = new SequenceCheck(20);
        give(check, 20, 0);
        give(check, 19, 1);
        check.accept(new byte[0], 0, 0);
        give(check, 20, 3);
        assertEquals(List.of(0L, 0L, 0L, 2L), faults(check, 4));
    }

    @Test
    void aWildCountInAValueWithNoContentDoesNotSpoilTheRest() {
        SequenceCheck check = new SequenceCheck(4);
        give(check, 4, 0, 0x40000001, 2, 0x80000003, 4);
        assertEquals(List.of(0L, 0L, 0L, 2L), faults(check, 5));
    }

    @Test
    void followsTheCountAcrossItsWrap() {
        SequenceCheck check = new SequenceCheck(20);
        give(check, 20, 0, 0x7000_0000, 0xE000_0000, -1, 1, 0);
        assertEquals((1L << 32) + 2 - 6, check.gaps());
        assertEquals(1, check.reordered());
        assertEquals(0, check.duplicated());
    }

    @Test
    void allocatesNothing() {
        SequenceCheck check = new SequenceCheck(244);
        byte[] value = new byte[244];
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        check.accept(NumberedValues.fill(value, 0), 0, 244);
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int count = 1; count <= 100_000; count++) {
            check.accept(NumberedValues.fill(value, count), 0, 244);
        }
        assertEquals(0, (threads.getCurrentThreadAllocatedBytes() - before) / 100_000);
        assertEquals(List.of(0L, 0L, 0L, 0L), faults(check, 100_001));
    }
}
