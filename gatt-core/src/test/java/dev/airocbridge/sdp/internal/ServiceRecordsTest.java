package dev.airocbridge.sdp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.uuid.Uuid;
import java.util.List;
import org.junit.jupiter.api.Test;

class ServiceRecordsTest {
    @Test
    void theProtocolListIsBigEndian() {
        Element protocols = ServiceRecords.encode(List.of(new GattRecord(Uuid.of16(0x1800), 1, 5)))
                .get(0x0001_0001)
                .get(ServiceRecords.PROTOCOL_DESCRIPTOR_LIST);
        assertThat(Bytes.hex(protocols.encode()))
                .isEqualTo("35 13 35 06 19 01 00 09 00 1F 35 09 19 00 07 09 00 01 09 00 05");
    }
}
