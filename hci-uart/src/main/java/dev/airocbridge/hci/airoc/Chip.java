package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.spec.Address;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A row of the chip table. The table is a hint: chips share LMP subversions and some patches change them, so nothing
 * refuses a chip for being absent. Immutable.
 */
public final class Chip {
    /** Where Infineon's tools read a byte of ROM to tell one chip from another. See {@link #withRomByte}. */
    public static final long ROM_BYTE_ADDRESS = 0xD21C;

    private static final Loading RAM_ONLY = new Loading(null, List.of(), false, 0);
    private static final Loading AS_20706 = new Loading(FlashLayout.EXTERNAL, List.of(0x21), false, 0);
    private static final Loading AS_20719 = new Loading(FlashLayout.CYW2071X, List.of(0xAB, 0x24), false, 0);
    private static final Loading AS_20735 = new Loading(FlashLayout.EXTERNAL, List.of(0xC4), false, 0);
    private static final Loading AS_20736 = new Loading(null, List.of(0x07), false, 0);
    private static final Loading AS_20819 = new Loading(FlashLayout.CYW2081X, List.of(0x14), false, 0);
    private static final Loading AS_5551X = new Loading(null, List.of(), true, 0);
    private static final Loading AS_5557X = new Loading(null, List.of(), true, 921_600);

    /** Where chips share a subversion, the commoner one comes first. */
    private static final List<Chip> TABLE = List.of(
            new Chip("BCM20702", "BCM20702A1", RAM_ONLY, 0x220E),
            new Chip("BCM20703", "BCM20703A1", RAM_ONLY, 0x2105),
            new Chip("CYW20706", "BCM20703A2", AS_20706, 0x220B),
            new Chip("CYW20719", "CYW20719B", AS_20719, 0x420E, 0x431A),
            new Chip("CYW20721", "CYW20721B2", AS_20719, 0x431A),
            new Chip("BCM20733", "BCM20733", RAM_ONLY, 0x240C),
            new Chip("CYW20735", "CYW20735B1", AS_20735, 0x4208),
            new Chip("CYW20835", "CYW20835B1", AS_20735, 0x4208),
            new Chip("CYW20736", "BCM20736", AS_20736, 0x220F),
            new Chip("CYW20819", "CYW20819A1", AS_20819, 0x220C),
            new Chip("CYW20820", "CYW20820A1", AS_20819, 0x2305, 0x220C),
            new Chip("CYW20829", "CYW20829", RAM_ONLY, 0x223A, 0x4119, 0x420C),
            new Chip("BCM4343A0", "BCM4343A0", RAM_ONLY, 0x2122),
            new Chip("CYW43438", "BCM43430A1", RAM_ONLY, 0x2209),
            new Chip("BCM43430B0", "BCM43430B0", RAM_ONLY, 0x410C),
            new Chip("CYW43439", "CYW4343A2", RAM_ONLY, 0x2310),
            new Chip("CYW43340", "BCM43341B0", RAM_ONLY, 0x410E),
            new Chip("CYW43455", "BCM4345C0", RAM_ONLY, 0x6119),
            new Chip("BCM43456", "BCM4345C5", RAM_ONLY, 0x6606),
            new Chip("CYW4373", "BCM4373A0", RAM_ONLY, 0x2119),
            new Chip("CYW43012", "43012C0", RAM_ONLY, 0x610F),
            new Chip("CYW43022", "CYW43012C1", RAM_ONLY, 0x6218),
            new Chip("CYW54591", "BCM4359D0", RAM_ONLY, 0x8110),
            new Chip("BCM4335", "BCM4335C0", RAM_ONLY, 0x6109),
            new Chip("BCM4354", "BCM4354", RAM_ONLY, 0x610C),
            new Chip("BCM4356", "BCM4356A2", RAM_ONLY, 0x230F),
            new Chip("BCM4359", "BCM4359C0", RAM_ONLY, 0x6106),
            new Chip("CYW5551x", "CYW55500A1", AS_5551X, 0x2220),
            new Chip("CYW5557x", "CYW55560A1", AS_5557X, 0x2257));

    private final String name;
    private final String romName;
    private final Loading loading;
    private final List<Integer> subversions;

    /**
     * The table's columns on firmware download, which the chips of a family share. A {@code highestAutobaud} of 0 means
     * that no special limit is known.
     */
    private record Loading(
            @Nullable FlashLayout flash, List<Integer> romBytes, boolean downloadModeOnly, int highestAutobaud) {}

    private Chip(String name, String romName, Loading loading, Integer... subversions) {
        this.name = name;
        this.romName = romName;
        this.loading = loading;
        this.subversions = List.of(subversions);
    }

    public static List<Chip> table() {
        return TABLE;
    }

    /** The chips that report this LMP subversion, the commonest first; none for another vendor's controller. */
    public static List<Chip> withSubversion(int manufacturer, int lmpSubversion) {
        return TABLE.stream()
                .filter(chip -> Manufacturers.isAiroc(manufacturer) && chip.subversions.contains(lmpSubversion))
                .toList();
    }

    /** The chips that have this byte at {@link #ROM_BYTE_ADDRESS}, which Read RAM can read even in download mode. */
    public static List<Chip> withRomByte(int value) {
        return TABLE.stream()
                .filter(chip -> chip.loading.romBytes().contains(value))
                .toList();
    }

    /**
     * Like {@link #withSubversion}, but a chip comes first if its number appears in the local name or in an SDK's
     * default address.
     */
    static List<Chip> candidates(int manufacturer, int lmpSubversion, String localName, @Nullable Address address) {
        String digits = address == null ? "" : String.format(Locale.ROOT, "%012X", address.value());
        return withSubversion(manufacturer, lmpSubversion).stream()
                .sorted(Comparator.comparing(
                        chip -> !localName.contains(chip.number()) && !digits.startsWith(chip.number())))
                .toList();
    }

    /** The part's name, such as {@code CYW20819}. A final {@code x} stands for a family. */
    public String name() {
        return name;
    }

    /** What the names of this chip's patch files usually start with. */
    public String romName() {
        return romName;
    }

    public List<Integer> lmpSubversions() {
        return subversions;
    }

    /** Empty for a chip without flash, and for one whose layout is not documented. */
    public Optional<FlashLayout> flash() {
        return Optional.ofNullable(loading.flash());
    }

    /** Whether the chip takes a patch only in download mode. */
    public boolean patchesInDownloadModeOnly() {
        return loading.downloadModeOnly();
    }

    /**
     * The highest speed that the chip's autobaud is known to detect in download mode. Empty if no special limit is
     * known.
     */
    public OptionalInt highestAutobaud() {
        return loading.highestAutobaud() == 0 ? OptionalInt.empty() : OptionalInt.of(loading.highestAutobaud());
    }

    /** Whether the text names this chip: {@code CYW20819}, {@code 20819}, {@code cyw20819a1} or {@code CYW55572}. */
    public boolean isCalled(String text) {
        String bare = text.strip().toUpperCase(Locale.ROOT).replaceFirst("^(CYW|BCM)", "");
        return bare.matches(number().replace("x", "[0-9X]") + "([A-D][0-9])?")
                || bare.equals(romName.replaceFirst("^(CYW|BCM)", ""));
    }

    private String number() {
        return name.substring("CYW".length());
    }

    @Override
    public String toString() {
        return name;
    }
}
