package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.util.Text;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** A checklist's report as JUnit XML. */
final class JunitReport {
    private static final String CLASS_NAME = "airoc.bringup";

    private JunitReport() {}

    private interface Body {
        void write(XMLStreamWriter xml) throws XMLStreamException;
    }

    static String of(ChecklistReport report) {
        return document(xml -> writeSuite(xml, report.port(), CLASS_NAME, report));
    }

    /** CI servers tell test cases apart by class and name, so each board has a class of its own. */
    static String of(RigReport rig) {
        return document(xml -> {
            xml.writeStartElement("testsuites");
            writeTotals(xml, "bringup", rig.boards().values(), rig.time());
            for (Map.Entry<String, ChecklistReport> board : rig.boards().entrySet()) {
                xml.writeCharacters("\n");
                writeSuite(xml, board.getKey(), CLASS_NAME + "." + Text.printable(board.getKey()), board.getValue());
            }
            xml.writeCharacters("\n");
            xml.writeEndElement();
        });
    }

    private static String document(Body body) {
        StringWriter text = new StringWriter();
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeCharacters("\n");
            body.write(xml);
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException("writing to a string cannot fail", e);
        }
        return text + "\n";
    }

    private static void writeSuite(XMLStreamWriter xml, String board, String className, ChecklistReport report)
            throws XMLStreamException {
        xml.writeStartElement("testsuite");
        writeTotals(xml, "bringup " + Text.printable(board), List.of(report), report.time());
        for (CheckSummary check : report.checks()) {
            write(xml, className, check);
        }
        if (wasInterrupted(report)) {
            startCase(xml, className, "complete", Duration.ZERO);
            xml.writeEmptyElement("error");
            xml.writeAttribute("message", "the checklist was interrupted");
            xml.writeEndElement();
        }
        xml.writeCharacters("\n");
        xml.writeEndElement();
    }

    private static void writeTotals(
            XMLStreamWriter xml, String name, Collection<ChecklistReport> reports, Duration time)
            throws XMLStreamException {
        long errors = reports.stream().filter(JunitReport::wasInterrupted).count();
        xml.writeAttribute("name", name);
        xml.writeAttribute(
                "tests", String.valueOf(sum(reports, report -> report.checks().size()) + errors));
        xml.writeAttribute("failures", String.valueOf(sum(reports, report -> report.count(Verdict.FAIL))));
        xml.writeAttribute("errors", String.valueOf(errors));
        xml.writeAttribute("skipped", String.valueOf(sum(reports, report -> report.count(Verdict.SKIP))));
        xml.writeAttribute("time", seconds(time));
    }

    private static long sum(Collection<ChecklistReport> reports, ToLongFunction<ChecklistReport> count) {
        return reports.stream().mapToLong(count).sum();
    }

    /** A run that was cut short must not look green. */
    private static boolean wasInterrupted(ChecklistReport report) {
        return report.ending() == ChecklistReport.Ending.INTERRUPTED;
    }

    private static void write(XMLStreamWriter xml, String className, CheckSummary check) throws XMLStreamException {
        String detail = Text.printable(check.worst().detail());
        startCase(xml, className, check.name(), check.totalTime());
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

    private static void startCase(XMLStreamWriter xml, String className, String name, Duration time)
            throws XMLStreamException {
        xml.writeCharacters("\n  ");
        xml.writeStartElement("testcase");
        xml.writeAttribute("classname", className);
        xml.writeAttribute("name", name);
        xml.writeAttribute("time", seconds(time));
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toMillis() / 1e3);
    }
}
