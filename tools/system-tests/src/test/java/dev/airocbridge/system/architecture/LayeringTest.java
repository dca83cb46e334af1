package dev.airocbridge.system.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One package for each layer, and dependencies that point down only. */
class LayeringTest {
    private static final String ROOT = "dev.airocbridge.";

    /** Lowest first. A package belongs to the longest name that it starts with. */
    private static final List<String> LAYERS = List.of(
            "hci.error",
            "hci.util",
            "hci.time",
            "hci.spec",
            "hci.port",
            "hci.metrics",
            "hci.snoop",
            "hci.transport",
            "hci.acl",
            "hci.engine",
            "hci.airoc",
            "hci.controller",
            "hci.boards",
            "hci.monitor",
            "hci.probe",
            "hci.dtm",
            "hci.bridge",
            "uuid",
            "store",
            "gap",
            "l2cap",
            "security",
            "sdp",
            "att",
            "channel",
            "gatt.db",
            "gatt.db.file",
            "gatt.server",
            "gatt.client",
            "host",
            "emulator",
            "testkit",
            "bench",
            "cli.common",
            "cli.event",
            "cli.board",
            "cli.dtm",
            "cli.peer",
            "cli.gatt",
            "cli.bench",
            "cli.shell",
            "cli");

    private static final DescribedPredicate<JavaClass> PROTOCOL_CODE = JavaClass.Predicates.resideInAnyPackage(
            "..hci.transport..",
            "..hci.acl..",
            ROOT + "gap..",
            ROOT + "l2cap..",
            ROOT + "sdp..",
            ROOT + "att..",
            ROOT + "channel..",
            ROOT + "gatt..",
            ROOT + "security..",
            ROOT + "store..",
            ROOT + "host..");

    static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(
                    location -> !location.matches(Pattern.compile(".*(/test-classes/|-tests\\.jar|-test-).*")))
            .importPackages("dev.airocbridge");

    private static int layerOf(JavaClass type) {
        String name = type.getPackageName() + ".";
        return LAYERS.stream()
                .filter(layer -> name.startsWith(ROOT + layer + "."))
                .max(Comparator.comparingInt(String::length))
                .map(LAYERS::indexOf)
                .orElseThrow(() -> new AssertionError(type.getName() + " is in no layer"));
    }

    @Test
    void dependenciesPointDown() {
        assertThat(PRODUCT.stream().map(LayeringTest::layerOf).distinct()).hasSize(LAYERS.size());
        Stream<String> upward = PRODUCT.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
                .filter(use -> layerOf(use.getTargetClass()) > layerOf(use.getOriginClass()))
                .map(use -> use.getOriginClass().getName() + " -> "
                        + use.getTargetClass().getName());
        assertThat(upward.distinct()).isEmpty();
    }

    @Test
    void theEmulatorSharesNoProtocolCodeWithTheHost() {
        noClasses()
                .that()
                .resideInAPackage(ROOT + "emulator..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "..hci.transport..",
                        "..hci.acl..",
                        "..hci.engine..",
                        "..hci.airoc..",
                        ROOT + "gap..",
                        ROOT + "l2cap..",
                        ROOT + "att..",
                        ROOT + "security..",
                        ROOT + "gatt..",
                        ROOT + "host..")
                .check(PRODUCT);
    }

    @Test
    void protocolCodeHasNoThreadsOrSockets() {
        noClasses()
                .that(PROTOCOL_CODE)
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Thread.class, "start")
                .orShould()
                .callMethod(Thread.class, "sleep", long.class)
                .orShould()
                .dependOnClassesThat()
                .resideInAnyPackage("java.net..", "com.fazecast..")
                .check(PRODUCT);
    }

    /** The one exception stamps its files with the time of their last use. */
    @Test
    void protocolCodeHasNoWallClock() {
        noClasses()
                .that(PROTOCOL_CODE)
                .and()
                .doNotHaveFullyQualifiedName(ROOT + "gatt.client.internal.cache.FileCache")
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .check(PRODUCT);
    }

    /** The API package is left out: it names the bond stores, and all of these use its types. */
    @Test
    void thePartsOfSecurityHaveNoCycles() {
        String security = ROOT + "security.internal";
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("crypto")
                .definedBy(security + ".crypto")
                .layer("bonds")
                .definedBy(security + ".bonds")
                .layer("link")
                .definedBy(security + ".link")
                .layer("smp")
                .definedBy(security + ".smp")
                .layer("bredr")
                .definedBy(security + ".bredr")
                .layer("host")
                .definedBy(security)
                .whereLayer("crypto")
                .mayNotAccessAnyLayer()
                .whereLayer("bonds")
                .mayOnlyAccessLayers("crypto")
                .whereLayer("link")
                .mayOnlyAccessLayers("crypto", "bonds")
                .whereLayer("smp")
                .mayOnlyAccessLayers("crypto", "bonds", "link")
                .whereLayer("bredr")
                .mayOnlyAccessLayers("bonds", "link")
                .check(PRODUCT);
    }
}
