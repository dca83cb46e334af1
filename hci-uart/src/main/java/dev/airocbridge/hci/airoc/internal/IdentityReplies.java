package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.LocalVersion;
import java.util.Locale;
import java.util.Optional;

/** What a chip answered to {@link ChipQueries#identity}. */
record IdentityReplies(
        LocalVersion version, Optional<Identity.Config> config, Optional<Address> address, Optional<String> localName)
        implements Identity {
    /** The chip, firmware version and name, such as {@code CYW43455 003.001.025.0187 "BCM43455 37.4MHz"}. */
    @Override
    public String toString() {
        String what = version().isAiroc()
                ? (chips().isEmpty() ? "unknown AIROC chip" : chipName()) + " " + firmwareVersion()
                : String.format(
                        Locale.ROOT,
                        "%s, subversion 0x%04X",
                        manufacturerName(),
                        version().lmpSubversion());
        return what
                + localName()
                        .filter(name -> !name.isEmpty())
                        .map(name -> " \"" + name + "\"")
                        .orElse("");
    }
}
