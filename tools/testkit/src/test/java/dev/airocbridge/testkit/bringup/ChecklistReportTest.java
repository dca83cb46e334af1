package dev.airocbridge.testkit.bringup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.testkit.testing.Lab;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;

class ChecklistReportTest extends Lab {
    private static final String NAME = "]]></testcase>&\"\033[2J\u00E9\uFFFF";
    private static final String SHOWN = "]]></testcase>&\"\\x1B[2J\u00E9\\u{FFFF}";

    private ChecklistReport report;

    @BeforeEach
    void runOnABoardWithAnAwkwardName() {
        Board board = board();
        board.faults().command(0x0C14).times(1).reply(0, Arrays.copyOf(NAME.getBytes(StandardCharsets.UTF_8), 248));
        report = Checklist.of(on(board))
                .withBauds(List.of(FAST))
                .expectingChip("43455")
                .withRounds(2)
                .run();
    }

    @Test
    void junitXmlParsesAndItsCountsAgreeWithItsCases() throws Exception {
        Document xml = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(report.toJunitXml().getBytes(StandardCharsets.UTF_8)));
        XPath path = XPathFactory.newDefaultInstance().newXPath();

        assertThat(path.evaluate("/testsuite/@tests", xml))
                .isEqualTo("9")
                .isEqualTo(path.evaluate("count(//testcase)", xml));
        assertThat(path.evaluate("/testsuite/@failures", xml)).isEqualTo("1");
        assertThat(path.evaluate("/testsuite/@skipped", xml)).isEqualTo("1");
        assertThat(path.evaluate("//testcase[skipped]/@name", xml)).isEqualTo("patch");
        assertThat(path.evaluate("//testcase[@name='identity']/failure/@message", xml))
                .contains(SHOWN);
        assertThat(path.evaluate("//failure", xml)).contains("failed in 2 of 2 runs", "round 2: ");
        assertThat(Double.parseDouble(path.evaluate("//testcase[@name='baud-3000000']/@time", xml)))
                .isBetween(0.5, 0.6);
    }

    @Test
    void jsonHasEachCheckWithItsVerdictAndTime() throws Exception {
        JsonNode json = new ObjectMapper().readTree(report.toJson());
        JsonNode identity = json.get("checks").get(2);

        assertThat(report.toJson()).isASCII();
        assertThat(json.get("passed").asBoolean()).isFalse();
        assertThat(json.get("rounds").asInt()).isEqualTo(2);
        assertThat(identity.get("verdict").asText()).isEqualTo("fail");
        assertThat(identity.get("detail").asText()).contains(SHOWN);
        assertThat(identity.get("first_failures")).hasSize(2);
        assertThat(json.get("checks").get(8).get("time_ms").asInt()).isBetween(250, 300);
    }

    @Test
    void textEndsWithTheSummary() {
        assertThat(report.toText())
                .contains(SHOWN)
                .contains("emulated board 0: FAILED. 7 passed, 0 with warnings, 1 failed, 1 skipped; 2 rounds");
    }
}
