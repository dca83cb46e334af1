package dev.airocbridge.hci.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import org.junit.jupiter.api.Test;

class TcpEntranceTest {
    @Test
    void aClientThatIsGoneBeforeItsTurnDoesNotEndTheBridge() throws IOException {
        try (TcpEntrance entrance = TcpEntrance.listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            Socket gone = new Socket();
            gone.close();
            assertThat(entrance.take(gone)).isEmpty();
            assertThat(entrance.awaitClient()).isEmpty();
        }
    }
}
