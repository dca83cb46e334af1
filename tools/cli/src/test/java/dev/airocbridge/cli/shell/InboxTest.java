package dev.airocbridge.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InboxTest {
    private final Inbox inbox = new Inbox();

    private Inbox.Entry take(int source, int handle) {
        return inbox.take(source, handle, Duration.ZERO, () -> true).orElseThrow();
    }

    @Test
    void aStreamThatNobodyExpectsLeavesRoomForOtherAttributes() {
        IntStream.range(0, 100_000).forEach(any -> inbox.add(1, 0x10, new byte[512]));
        inbox.add(1, 0x20, new byte[] {7});
        assertThat(take(1, 0x20).value()).containsExactly(7);
    }

    @Test
    void pastItsSizeItCountsUntilALinkIsForgotten() {
        IntStream.range(0, 30_000).forEach(number -> inbox.add(1, number % 3, new byte[512]));
        inbox.add(2, 0x20, new byte[] {1});
        inbox.add(2, 0x20, new byte[] {2});
        inbox.discard(1);
        inbox.add(2, 0x20, new byte[] {3});
        assertThat(take(2, 0x20).missed()).isEqualTo(2);
        assertThat(take(2, 0x20).value()).containsExactly(3);
    }
}
