package dev.airocbridge.att;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import dev.airocbridge.att.internal.ValueView;
import dev.airocbridge.hci.util.Bytes;
import org.junit.jupiter.api.Test;

class ValueTest {
    @Test
    void numbersAreReadWithAndWithoutASign() {
        Value value = Value.of(Bytes.parseHex("7F FE FF FF FF"));
        assertThat(value.i8(0)).isEqualTo(127);
        assertThat(value.i8(1)).isEqualTo(-2);
        assertThat(value.i16(0)).isEqualTo(-385);
        assertThat(value.u16(0)).isEqualTo(0xFE7F);
        assertThat(value.i32(1)).isEqualTo(-2);
        assertThat(value.u32(1)).isEqualTo(4_294_967_294L);
        assertThatIndexOutOfBoundsException().isThrownBy(() -> value.u32(2));
    }

    @Test
    void textStaysWithinTheValueAndItsCallback() {
        ValueView view = new ValueView().wrap(3, Bytes.parseHex("58 61 C3 A9 FF 58"), 1, 4);
        assertThat(view.text()).isEqualTo("a\u00E9\uFFFD");
        assertThat(view.text(1, 2)).isEqualTo("\u00E9");
        assertThatIndexOutOfBoundsException().isThrownBy(() -> view.text(1, 4));
        assertThatIndexOutOfBoundsException().isThrownBy(() -> view.text(-1, 1));
        view.release();
        assertThatIllegalStateException().isThrownBy(view::text);
    }

    @Test
    void aValueOfBytesIsACopy() {
        byte[] bytes = {1};
        Value value = Value.of(bytes);
        bytes[0] = 2;
        assertThat(value.toByteArray()).containsExactly(1);
        assertThat(Value.of(new byte[0]).text()).isEmpty();
    }
}
