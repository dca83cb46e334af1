package dev.airocbridge.cli.peer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.IoCapability;
import java.io.IOException;
import java.io.PipedReader;
import java.io.PipedWriter;
import java.io.PrintWriter;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TerminalAgentTest {
    private static final Address PEER = Address.parse("20:81:9A:10:00:02");

    private final StringWriter screen = new StringWriter();

    private TerminalAgent agent(Reader keyboard) {
        PrintWriter err = new PrintWriter(screen, true);
        return new TerminalAgent(
                new Prompts(keyboard, err),
                err,
                new TerminalAgent.Settings(IoCapability.KEYBOARD_DISPLAY, OptionalInt.empty(), false, any -> true));
    }

    @Test
    void aMistypedAnswerIsAskedForAgain() {
        TerminalAgent agent = agent(new StringReader("1234567\n012 345\nmaybe\nYes\n"));
        assertThat(agent.askPasskey(PEER).join()).hasValue(12_345);
        assertThat(agent.compare(PEER, 42).join()).isTrue();
        assertThat(screen.toString()).containsSubsequence("Passkey", "Passkey", "show 000042?", "show 000042?");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n\n", "\nno\n"})
    void silenceIsNoConsent(String typed) {
        TerminalAgent agent = agent(new StringReader(typed));
        assertThat(agent.askPasskey(PEER).join()).isEmpty();
        assertThat(agent.compare(PEER, 42).join()).isFalse();
    }

    @Test
    void questionsTakeTurnsAndOneThatIsWithdrawnGetsNoAnswer() throws IOException {
        try (PipedWriter keyboard = new PipedWriter()) {
            TerminalAgent agent = agent(new PipedReader(keyboard));
            CompletableFuture<Boolean> first = agent.compare(PEER, 111_111);
            CompletableFuture<Boolean> second = agent.compare(PEER, 222_222);
            assertThat(screen.toString()).contains("111111").doesNotContain("222222");
            first.cancel(false);
            assertThat(screen.toString()).contains("222222");
            keyboard.append("y\n").flush();
            assertThat(second.join()).isTrue();
        }
    }
}
