package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.Questions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.LocalVersion;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What a controller says about its chip and its firmware. Immutable.
 *
 * @param version its versions and manufacturer
 * @param config the answer to Read Verbose Config, which only AIROC chips have
 * @param address its public address; empty in download mode
 * @param localName made printable; the ROM's name until a patch or a host changes it. Empty if it was not answered
 */
public record Identity(
        LocalVersion version, Optional<Config> config, Optional<Address> address, Optional<String> localName) {
    private static final int BUILD_MASK = 0x0FFF;
    private static final int FIRST_NAMED_VERSION = 6;
    private static final List<String> CORE_VERSIONS =
            List.of("4.0", "4.1", "4.2", "5.0", "5.1", "5.2", "5.3", "5.4", "6.0", "6.1", "6.2");

    /** The answer to Read Verbose Config. */
    public record Config(int chipId, int targetId, int baselineBuild, int build) {}

    /** Asks the controller, in any boot mode. This blocks, so not on the stack's thread. */
    public static Identity read(CommandSender controller) {
        return Questions.identity(controller, Duration.ofSeconds(1));
    }

    /** The chips that this may be, the likeliest first; none if the table has no such chip. */
    public List<Chip> chips() {
        return Chip.candidates(
                version.manufacturer(), version.lmpSubversion(), localName.orElse(""), address.orElse(null));
    }

    /** The likeliest chip's name, or {@code unknown}. */
    public String chipName() {
        return chips().stream().findFirst().map(Chip::name).orElse("unknown");
    }

    public String manufacturerName() {
        return Manufacturers.name(version.manufacturer());
    }

    /** The release of the Core Specification, such as {@code 5.0}. */
    public String coreVersion() {
        int index = version.hciVersion() - FIRST_NAMED_VERSION;
        return index >= 0 && index < CORE_VERSIONS.size() ? CORE_VERSIONS.get(index) : "code " + version.hciVersion();
    }

    /** An AIROC patch's build number. Most ROMs report 0. */
    public int build() {
        return version.hciRevision() & BUILD_MASK;
    }

    /** The subversion and the build as the names of patch files have them: {@code 003.001.025.0187}. */
    public String firmwareVersion() {
        int sub = version.lmpSubversion();
        return String.format(Locale.ROOT, "%03d.%03d.%03d.%04d", sub >>> 13, sub >>> 8 & 0x1F, sub & 0xFF, build());
    }

    /** An AIROC chip that ignores Read BD_ADDR or Read Local Name is taken to be in download mode. */
    public boolean isDownloadMode() {
        return version.isAiroc() && (address.isEmpty() || localName.isEmpty());
    }

    /** Whether the chip still goes by its ROM's name, or has no name and build 0. A hint: patches need change neither. */
    public boolean looksUnpatched() {
        String name = localName.orElse("");
        return name.isEmpty()
                ? build() == 0
                : name.matches("\\w+") && chips().stream().anyMatch(chip -> name.contains(chip.romName()));
    }

    /** Says so if the address is unset, or a default that other boards may share. */
    public Optional<String> addressWarning() {
        return address.filter(any -> version.isAiroc()).flatMap(DefaultAddresses::warning);
    }

    /** Such as {@code CYW43455 003.001.025.0187 "BCM43455 37.4MHz"}. */
    @Override
    public String toString() {
        String what = version.isAiroc()
                ? (chips().isEmpty() ? "unknown AIROC chip" : chipName()) + " " + firmwareVersion()
                : String.format(Locale.ROOT, "%s, subversion 0x%04X", manufacturerName(), version.lmpSubversion());
        return what
                + localName
                        .filter(name -> !name.isEmpty())
                        .map(name -> " \"" + name + "\"")
                        .orElse("");
    }
}
