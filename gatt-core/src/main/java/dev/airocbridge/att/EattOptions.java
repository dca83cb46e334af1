package dev.airocbridge.att;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.util.function.ToIntFunction;

/**
 * How a host takes part in Enhanced ATT. Immutable.
 *
 * @param maxBearers the most enhanced bearers on one connection, whoever opens them; 0 turns EATT off
 * @param mtu the largest ATT PDU that we take on an enhanced bearer
 * @param mps the largest L2CAP frame that we take on one
 * @param policy says how many of the bearers that a peer asks for are accepted; it runs on the stack's thread
 */
public record EattOptions(int maxBearers, int mtu, int mps, ToIntFunction<Request> policy) {
    /** The least MTU and MPS of an enhanced bearer. */
    public static final int MIN_SIZE = 64;

    /** One request opens or reconfigures at most this many bearers. */
    public static final int MAX_PER_REQUEST = 5;

    /** Up to 16 bearers, whose frames hold the largest PDU whole; every request on an encrypted link is accepted. */
    public static final EattOptions DEFAULT =
            new EattOptions(16, AttBearer.MAX_MTU, AttBearer.MAX_MTU + 2, Request::count);

    public static final EattOptions OFF = DEFAULT.withMaxBearers(0);

    /**
     * A peer's request for bearers.
     *
     * @param peer its identity address
     * @param count how many it wants
     * @param mtu the largest PDU that it takes
     */
    public record Request(Address peer, int count, int mtu) {}

    public EattOptions {
        Require.inRange("the number of enhanced bearers", maxBearers, 0, 60);
        checkSizes(mtu, mps);
    }

    private static void checkSizes(int mtu, int mps) {
        Require.inRange("an enhanced bearer's MTU", mtu, MIN_SIZE, AttBearer.MAX_MTU);
        Require.inRange("an enhanced bearer's MPS", mps, MIN_SIZE, 1024);
    }

    public EattOptions withMaxBearers(int count) {
        return new EattOptions(count, mtu, mps, policy);
    }

    public EattOptions withSizes(int newMtu, int newMps) {
        return new EattOptions(maxBearers, newMtu, newMps, policy);
    }

    public EattOptions withPolicy(ToIntFunction<Request> newPolicy) {
        return new EattOptions(maxBearers, mtu, mps, newPolicy);
    }
}
