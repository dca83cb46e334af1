package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.security.AuthRequirement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What a view of the client asks of each operation. A null bearer means any. */
record OperationOptions(
        AuthRequirement auth, Duration timeout, @Nullable Bearer bearer) {
    static final OperationOptions DEFAULT =
            new OperationOptions(AuthRequirement.NONE, GattClient.DEFAULT_TIMEOUT, null);

    OperationOptions via(@Nullable Bearer other) {
        return new OperationOptions(auth, timeout, other);
    }
}
