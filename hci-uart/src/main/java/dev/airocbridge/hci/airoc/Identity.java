package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.airoc.internal.DefaultAddresses;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.LocalVersion;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What a controller says about its chip and its firmware. Immutable. Applications do not implement it. */
public interface Identity {
    /** The controller's versions and manufacturer. */
    LocalVersion version();

    /** The answer to Read Verbose Config, which only AIROC chips have. */
    Optional<Config> config();

    /** The controller's public address; empty in download mode. */
    Optional<Address> address();

    /**
     * The local name, with unprintable characters escaped. It is the ROM's name until a patch or a host changes it.
     * Empty if Read Local Name was not answered.
     */
    Optional<String> localName();

    /** The answer to Read Verbose Config. */
    record Config(int chipId, int targetId, int baselineBuild, int build) {}

    /**
     * Asks the controller for its identity. It must answer Read Local Version Information, which a CYW20819 in download
     * mode does not. This blocks, so do not call it on the stack's thread.
     */
    static Identity read(CommandSender controller) {
        return ChipQueries.identity(controller, Duration.ofSeconds(1));
    }

    /** The chips that this may be, the likeliest first; none if the table has no such chip. */
    default List<Chip> chips() {
        return Chip.candidates(
                version().manufacturer(),
                version().lmpSubversion(),
                localName().orElse(""),
                address().orElse(null));
    }

    /** The likeliest chip's name, or {@code unknown}. */
    default String chipName() {
        return chips().stream().findFirst().map(Chip::name).orElse("unknown");
    }

    default String manufacturerName() {
        return Manufacturers.name(version().manufacturer());
    }

    /** The release of the Core Specification, such as {@code 5.0}. */
    default String coreVersion() {
        List<String> releases = List.of("4.0", "4.1", "4.2", "5.0", "5.1", "5.2", "5.3", "5.4", "6.0", "6.1", "6.2");
        int index = version().hciVersion() - 6; // the code of 4.0, which brought LE
        return index >= 0 && index < releases.size()
                ? releases.get(index)
                : "code " + version().hciVersion();
    }

    /** An AIROC patch's build number. Most ROMs report 0. */
    default int build() {
        return version().hciRevision() & 0x0FFF;
    }

    /** The subversion and the build as the names of patch files have them: {@code 003.001.025.0187}. */
    default String firmwareVersion() {
        int sub = version().lmpSubversion();
        return String.format(Locale.ROOT, "%03d.%03d.%03d.%04d", sub >>> 13, sub >>> 8 & 0x1F, sub & 0xFF, build());
    }

    /**
     * Whether the chip seems to be in download mode: it is an AIROC chip, and ignored Read BD_ADDR or Read Local Name.
     */
    default boolean isDownloadMode() {
        return version().isAiroc() && (address().isEmpty() || localName().isEmpty());
    }

    /**
     * Whether the chip still goes by its ROM's name, or has no name and build 0. This is only a hint, since a patch
     * need not change either.
     */
    default boolean looksUnpatched() {
        String name = localName().orElse("");
        return name.isEmpty()
                ? build() == 0
                : name.matches("\\w+") && chips().stream().anyMatch(chip -> name.contains(chip.romName()));
    }

    /** A warning if the address is unset, or is a default that other boards may share. */
    default Optional<String> addressWarning() {
        return address().flatMap(own -> DefaultAddresses.warning(version(), own));
    }
}
