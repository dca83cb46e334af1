package dev.airocbridge.system.examples;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import java.time.Duration;

/** The two ways to stream that docs/library.md shows. */
final class Streaming {
    private Streaming() {}

    static void count(ValueSender sender, int values) {
        Claim claim = Claim.create();
        for (int n = 0; n < values; n++) {
            sender.claim(4, claim, Duration.ofSeconds(5)).check();
            claim.put32(0, n).commit();
        }
        sender.flush().await();
    }

    static boolean offer(ValueSender sender, byte[] sample) {
        SendResult result = sender.trySend(sample);
        if (result == SendResult.CONGESTED) {
            return false; // keep the sample, and offer it again when onCongestion hears false
        }
        result.check();
        return true;
    }
}
