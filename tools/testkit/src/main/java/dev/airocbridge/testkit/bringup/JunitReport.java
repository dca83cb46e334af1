package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.util.Text;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Locale;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** A checklist's report as JUnit XML. */
final class JunitReport {
    private static final String CLASS_NAME = "airoc.bringup";

    private JunitReport() {}

    static String of(ChecklistReport report) {
        StringWriter text = new StringWriter();
        // A run that was cut short must not look green.
        int errors = report.ending() == ChecklistReport.Ending.INTERRUPTED ? 1 : 0;
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeCharacters("\n");
            xml.writeStartElement("testsuite");
            xml.writeAttribute("name", "bringup " + Text.printable(report.port()));
            xml.writeAttribute("tests", String.valueOf(report.checks().size() + errors));
            xml.writeAttribute("failures", String.valueOf(report.count(Verdict.FAIL)));
            xml.writeAttribute("errors", String.valueOf(errors));
            xml.writeAttribute("skipped", String.valueOf(report.count(Verdict.SKIP)));
            xml.writeAttribute("time", seconds(report.time()));
            for (CheckSummary check : report.checks()) {
                write(xml, check);
            }
            if (errors > 0) {
                startCase(xml, "complete", Duration.ZERO);
                xml.writeEmptyElement("error");
                xml.writeAttribute("message", "the checklist was interrupted");
                xml.writeEndElement();
            }
            xml.writeCharacters("\n");
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException("writing to a string cannot fail", e);
        }
        return text + "\n";
    }

    private static void write(XMLStreamWriter xml, CheckSummary check) throws XMLStreamException {
        String detail = Text.printable(check.worst().detail());
        startCase(xml, check.name(), check.totalTime());
        switch (check.verdict()) {
            case FAIL -> {
                xml.writeStartElement("failure");
                xml.writeAttribute("message", detail);
                xml.writeCharacters("failed in " + check.failures() + " of " + check.runs() + " runs");
                for (CheckResult failure : check.firstFailures()) {
                    xml.writeCharacters("\nround " + failure.round() + ": " + Text.printable(failure.detail()));
                }
                xml.writeEndElement();
            }
            case SKIP -> {
                xml.writeEmptyElement("skipped");
                xml.writeAttribute("message", detail);
            }
            case PASS, WARN -> {
                xml.writeStartElement("system-out");
                xml.writeCharacters((check.verdict() == Verdict.WARN ? "warning: " : "") + detail);
                xml.writeEndElement();
            }
        }
        xml.writeEndElement();
    }

    private static void startCase(XMLStreamWriter xml, String name, Duration time) throws XMLStreamException {
        xml.writeCharacters("\n  ");
        xml.writeStartElement("testcase");
        xml.writeAttribute("classname", CLASS_NAME);
        xml.writeAttribute("name", name);
        xml.writeAttribute("time", seconds(time));
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toMillis() / 1e3);
    }
}
