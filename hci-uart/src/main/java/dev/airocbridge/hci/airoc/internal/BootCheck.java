package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.FlashJob;
import dev.airocbridge.hci.airoc.FlashLayout;
import dev.airocbridge.hci.airoc.Segment;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.util.Text;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Whether the board can boot after a flash job. The ROM needs a static section, which starts with {@code BRCMcfgS} at
 * the flash's base, and an application, which starts with {@code BRCMcfgD} at an address that depends on the chip.
 */
public final class BootCheck {
    private static final byte[] STATIC = "BRCMcfgS".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] DYNAMIC = "BRCMcfgD".getBytes(StandardCharsets.US_ASCII);
    private static final String FULL_IMAGE =
            " Flash the SDK's full image, or a saved factory section, with --overwrite-factory. In Java: FlashJob.of.";

    private final FlashJob job;
    private final Consumer<String> warn;
    private OptionalLong applicationHeader = OptionalLong.empty();
    private OptionalLong staticHeaderNeededAt = OptionalLong.empty();
    private boolean mayNotBoot;

    private BootCheck(FlashJob job, Consumer<String> warn) {
        this.job = job;
        this.warn = warn;
    }

    /**
     * Checks the image's headers.
     *
     * @throws BluetoothException if the image alone shows that the board would not boot, and the job is not forced
     */
    public static BootCheck of(FlashJob job, FlashPlan plan, Consumer<String> warn) {
        BootCheck check = new BootCheck(job, warn);
        plan.layout().ifPresent(layout -> check.checkImage(plan, layout));
        return check;
    }

    /** Whether the bytes start with {@code BRCMcfgS}, as those of a patch for RAM do too. */
    public static boolean startsStaticSection(Segment segment) {
        return has(List.of(segment), segment.address(), STATIC);
    }

    /**
     * If the job keeps the chip's static section, checks that the chip has one.
     *
     * @param flash reads so many bytes at an address
     */
    public void checkChip(BiFunction<Long, Integer, byte[]> flash) {
        if (staticHeaderNeededAt.isPresent()
                && !Arrays.equals(flash.apply(staticHeaderNeededAt.getAsLong(), STATIC.length), STATIC)) {
            refuse("would be left without a static section, as the chip's has no BRCMcfgS.", FULL_IMAGE);
        }
    }

    /** Whether the job goes ahead although the board is not expected to boot. */
    public boolean mayNotBoot() {
        return mayNotBoot;
    }

    /** Where the image has its {@code BRCMcfgD}, if it has one. */
    public OptionalLong applicationHeader() {
        return applicationHeader;
    }

    private void checkImage(FlashPlan plan, FlashLayout layout) {
        List<Segment> image = job.image().segments();
        boolean hasStatic = has(image, layout.base(), STATIC);
        boolean erases = job.factory() == FlashJob.Factory.ERASE_CHIP;
        applicationHeader = findApplication(image, layout);
        if (!hasStatic && applicationHeader.isEmpty()) {
            mayNotBoot = erases && !plan.writesFactory();
            warn.accept(name() + " has neither a BRCMcfgS nor a BRCMcfgD header, so nothing shows that this chip can"
                    + " boot from it."
                    + (mayNotBoot ? " It has no factory section, so the erased board has no address of its own." : ""));
            return;
        }
        if (applicationHeader.isPresent()) {
            checkPlace(applicationHeader.getAsLong(), plan, layout);
        } else if (erases || plan.hasApplication()) {
            mayNotBoot = erases && !plan.hasApplication();
            warn.accept(name() + " has no application that starts with BRCMcfgD, so the board may not boot.");
        }
        if (!plan.replacesFactory()) {
            staticHeaderNeededAt = OptionalLong.of(layout.base());
        } else if (!hasStatic) {
            refuse(
                    "comes without a static section (BRCMcfgS), and " + (erases ? "erasing the chip" : "writing it")
                            + " would destroy the board's.",
                    erases
                            ? " Leave --erase-chip out, or use the SDK's full image. In Java: FlashJob.of."
                            : FULL_IMAGE);
        }
    }

    private void checkPlace(long address, FlashPlan plan, FlashLayout layout) {
        if (plan.chip().isEmpty()) {
            warn.accept("the chip is not known, so nothing shows that " + name() + " was built for it.");
            return;
        } else if (address == layout.application()) {
            return;
        }
        String others = Chip.table().stream()
                .filter(chip -> chip.flash()
                        .filter(flash -> flash.application() == address)
                        .isPresent())
                .map(Chip::name)
                .collect(Collectors.joining(" or "));
        String where = "has its application (BRCMcfgD) at " + VendorCommands.hex(address);
        String own = "this " + plan.chip().get() + " looks for it at " + VendorCommands.hex(layout.application()) + ".";
        if (others.isEmpty()) {
            warn.accept(name() + " " + where + "; unless its static section says so, " + own);
        } else {
            refuse(where + ", as for a " + others + ", but " + own, " Use an image that was built for this chip.");
        }
    }

    /**
     * Finds the application's header. Code may hold the same text anywhere, so only known application addresses and the
     * starts of ranges are tried.
     */
    private static OptionalLong findApplication(List<Segment> image, FlashLayout own) {
        return Stream.of(
                        Stream.of(own.application()),
                        FlashPlan.layouts().map(FlashLayout::application),
                        image.stream().map(Segment::address))
                .flatMapToLong(places -> places.mapToLong(Long::longValue))
                .filter(address -> has(image, address, DYNAMIC))
                .findFirst();
    }

    private static boolean has(List<Segment> image, long address, byte[] header) {
        return image.stream()
                .filter(segment -> segment.address() <= address && address < segment.end())
                .anyMatch(segment -> Arrays.equals(
                        segment.slice(address, address + header.length).data(), header));
    }

    private void refuse(String problem, String advice) {
        if (!job.isForced()) {
            throw new BluetoothException(name() + " " + problem + " The board would not boot, so nothing was written."
                    + advice + " --force writes it all the same. In Java: FlashJob.withForce.");
        }
        mayNotBoot = true;
        warn.accept(name() + " " + problem + " The board is not expected to boot.");
    }

    private String name() {
        return Text.printable(job.image().name());
    }
}
