package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Require;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** The address with which we advertise, scan and initiate. */
public final class OwnAddress {
    private static final long STATIC_BITS = 0xC000_0000_0000L;

    private final Waiters waiters = new Waiters();
    private Address wanted;
    private Address publicAddress;
    private volatile Address current;
    private @Nullable Address programmed;

    /** A controller without a public address gets a static random one. */
    OwnAddress(Address publicAddress) {
        this.publicAddress = publicAddress;
        wanted = publicAddress.value() == 0
                ? new Address(new SecureRandom().nextLong() >>> 16 | STATIC_BITS, Address.Type.RANDOM)
                : publicAddress;
        current = wanted;
    }

    /** The address in use now. Any thread. */
    public Address current() {
        return current;
    }

    public void set(Address address, Pending<Void> result) {
        Require.that(
                address.type() == Address.Type.RANDOM || address.equals(publicAddress),
                address + " is neither random nor the controller's public address");
        wanted = address;
        waiters.add(result);
    }

    @Nullable
    Step next() {
        Address address = wanted;
        if (address.type() == Address.Type.PUBLIC || address.equals(programmed)) {
            current = address;
            waiters.complete();
            return null;
        }
        return new Step(
                Command.of(Opcode.LE_SET_RANDOM_ADDRESS, address.toWire()),
                () -> {
                    programmed = address;
                    current = address;
                },
                failure -> {
                    wanted = current.equals(programmed) ? current : publicAddress;
                    waiters.fail(failure);
                });
    }

    void onFault(ControllerException fault) {
        programmed = null;
        waiters.fail(fault);
    }

    void onRestart(Address newPublicAddress) {
        publicAddress = newPublicAddress;
        if (wanted.type() == Address.Type.PUBLIC) {
            wanted = newPublicAddress;
        }
    }
}
