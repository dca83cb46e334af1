package dev.airocbridge.att;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.util.function.ToIntFunction;

/** How a host takes part in Enhanced ATT. Immutable. */
public final class EattOptions {
    /** The least MTU and MPS of an enhanced bearer. */
    public static final int MIN_SIZE = 64;

    /** One request opens or reconfigures at most this many bearers. */
    public static final int MAX_PER_REQUEST = 5;

    private final int maxBearers;
    private final int mtu;
    private final int mps;
    private final ToIntFunction<Request> policy;

    /** A peer's request for bearers. Immutable. Applications do not implement it. */
    public interface Request {
        /** The peer's identity address. */
        Address peerIdentity();

        /** How many bearers the peer asks for. */
        int count();

        /** The peer's MTU on the new bearers: the largest PDU that it can receive. */
        int mtu();
    }

    private EattOptions(int maxBearers, int mtu, int mps, ToIntFunction<Request> policy) {
        this.maxBearers = Require.inRange("the number of enhanced bearers", maxBearers, 0, 60);
        this.mtu = Require.inRange("an enhanced bearer's MTU", mtu, MIN_SIZE, AttBearer.MAX_MTU);
        this.mps = Require.inRange("an enhanced bearer's MPS", mps, MIN_SIZE, 1024);
        this.policy = policy;
    }

    /**
     * The default options: up to 16 bearers, with an MPS that holds the largest PDU in one frame. Every request on an
     * encrypted link is accepted.
     */
    public static EattOptions defaults() {
        return new EattOptions(16, AttBearer.MAX_MTU, AttBearer.MAX_MTU + 2, Request::count);
    }

    /** No enhanced bearers. */
    public static EattOptions off() {
        return defaults().withMaxBearers(0);
    }

    /** The most enhanced bearers on one connection, whoever opens them: 0 to 60. */
    public EattOptions withMaxBearers(int count) {
        return new EattOptions(count, mtu, mps, policy);
    }

    /**
     * Sets our receive sizes on an enhanced bearer: the largest ATT PDU (MTU) and the largest L2CAP frame payload
     * (MPS).
     */
    public EattOptions withSizes(int newMtu, int newMps) {
        return new EattOptions(maxBearers, newMtu, newMps, policy);
    }

    /**
     * Sets the policy that decides, on the stack's thread, how many of the bearers that a peer asks for are accepted.
     */
    public EattOptions withPolicy(ToIntFunction<Request> newPolicy) {
        return new EattOptions(maxBearers, mtu, mps, newPolicy);
    }

    public int maxBearers() {
        return maxBearers;
    }

    public int mtu() {
        return mtu;
    }

    public int mps() {
        return mps;
    }

    public ToIntFunction<Request> policy() {
        return policy;
    }
}
