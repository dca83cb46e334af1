package dev.airocbridge.system.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaModifier;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import java.lang.reflect.Field;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The host declares each HCI event and status code once. The emulator has its own on purpose. */
class CodesTest {
    @Test
    void noOtherClassDeclaresAnEventOrStatusCode() {
        // Every protocol has a success of its own, and L2CAP has result codes with the same names as HCI's.
        List<String> codes = Stream.of(Event.class, HciStatus.class)
                .flatMap(type -> Stream.of(type.getFields()))
                .map(Field::getName)
                .filter(name -> !name.equals("SUCCESS"))
                .toList();
        assertThat(codes).contains("LE_CONNECTION_COMPLETE", "PROCEDURE_COLLISION");
        assertThat(LayeringTest.PRODUCT.stream()
                        .filter(type -> !type.getPackageName().matches(".*\\.(emulator.*|l2cap|hci\\.spec)"))
                        .flatMap(type -> type.getFields().stream())
                        .filter(field -> field.getModifiers().contains(JavaModifier.STATIC))
                        .filter(field ->
                                field.getRawType().isEquivalentTo(int.class) && codes.contains(field.getName()))
                        .map(JavaField::getFullName))
                .isEmpty();
    }
}
