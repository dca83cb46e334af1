package dev.airocbridge.hci.probe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeardTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "ok!\r\n",
                "uart:~$ ",
                "\033[1;32m<inf> main: 21.5 \u00B0C\033[0m\r\n",
                "\0boot: starting app v1.2\n"
            })
    void logsAndPromptsAreText(String text) {
        assertThat(new Heard(115_200, text.getBytes(UTF_8)).isText()).isTrue();
    }

    @Test
    void theSampleCannotSteerATerminal() {
        byte[] bytes = "a title follows now \033]0;owned\007 and more of it\n".getBytes(UTF_8);
        assertThat(new Heard(115_200, bytes).textSample()).contains("\\x1B]0;owned\\x07");
    }

    @Test
    void noiseIsNothingElse() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 2000; i++) {
            byte[] noise = new byte[random.nextInt(12, 300)];
            random.nextBytes(noise);
            Heard heard = new Heard(115_200, noise);
            assertThat(heard.isText()
                            || heard.hasH5Sync()
                            || heard.application().isPresent())
                    .as(heard.hexSample())
                    .isFalse();
        }
        // Text at an eighth of the port's speed turns into a few values, and some of those are printable.
        assertThat(new Heard(921_600, "xx~xx~~xxx~xx~xx~x".getBytes(UTF_8)).isText())
                .isFalse();
    }
}
