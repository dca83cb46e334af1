package dev.airocbridge.security;

import static dev.airocbridge.security.SecurityLevel.AUTHENTICATED;
import static dev.airocbridge.security.SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS;
import static dev.airocbridge.security.SecurityLevel.ENCRYPTED;
import static dev.airocbridge.security.SecurityLevel.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;

class SecurityLevelTest {
    @Test
    void eachLevelOfModeOneSatisfiesThoseBelowItAndNoOthers() {
        List<SecurityLevel> levels = List.of(NONE, ENCRYPTED, AUTHENTICATED, AUTHENTICATED_SECURE_CONNECTIONS);
        for (int has = 0; has < 4; has++) {
            for (int needs = 0; needs < 4; needs++) {
                assertThat(levels.get(has).satisfies(levels.get(needs))).isEqualTo(has >= needs);
            }
        }
    }

    @Test
    void oneStrengthDoesNotMakeUpForAnother() {
        assertThat(AUTHENTICATED.withKeySize(15).satisfies(ENCRYPTED.withKeySize(16)))
                .isFalse();
        assertThat(AUTHENTICATED.withKeySize(16).satisfies(NONE.withSecureConnections()))
                .isFalse();
        assertThat(ENCRYPTED.withSecureConnections().withKeySize(16).satisfies(AUTHENTICATED))
                .isFalse();
    }

    @Test
    void impossibleLevelsAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> new SecurityLevel(false, true, false, 0));
        assertThatIllegalArgumentException().isThrownBy(() -> ENCRYPTED.withKeySize(6));
        assertThatIllegalArgumentException().isThrownBy(() -> ENCRYPTED.withKeySize(17));
    }

    @Test
    void authRequirementsHaveAirocsValues() {
        assertThat(AuthRequirement.values())
                .extracting(requirement -> requirement + "=" + requirement.code())
                .containsExactly("NONE=0", "NO_MITM=1", "MITM=2", "SIGNED_NO_MITM=3", "SIGNED_MITM=4");
    }
}
