package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** A test case for each run, named by what it asked for, so that a CI server can follow it from build to build. */
public final class JunitReport {
    private final Report report;
    private final XMLStreamWriter xml;

    private JunitReport(Report report, XMLStreamWriter xml) {
        this.report = report;
        this.xml = xml;
    }

    /** Writes the report as JUnit XML. The writer must encode UTF-8. */
    public static void write(Report report, Writer out) throws IOException {
        try {
            new JunitReport(report, XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out)).write();
        } catch (XMLStreamException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
        }
    }

    private void write() throws XMLStreamException {
        List<Run> runs = report.runs();
        List<String> errors = errors();
        long failed = IntStream.range(0, runs.size())
                .filter(i -> !report.judgement(i).failures().isEmpty())
                .count();
        xml.writeStartDocument("UTF-8", "1.0");
        start("testsuite");
        attribute(
                "name",
                report.origin().label() == null
                        ? "bench"
                        : "bench " + report.origin().label());
        attribute("tests", runs.size() + Math.min(1, errors.size()));
        attribute("failures", failed);
        attribute("errors", Math.min(1, errors.size()));
        attribute("skipped", 0);
        attribute("time", Figures.fixed(runs.stream().mapToDouble(Run::seconds).sum(), 3));
        start("properties");
        property("emulated", report.emulated());
        for (Fact fact : Facts.setup(report)) {
            property(fact.name().toLowerCase(Locale.ROOT), fact.text());
        }
        xml.writeEndElement();
        for (int i = 0; i < runs.size(); i++) {
            run(i);
        }
        if (!errors.isEmpty()) {
            startCase("complete", 0);
            xml.writeEmptyElement("error");
            attribute("message", String.join(" ", errors));
            xml.writeEndElement();
        }
        xml.writeCharacters("\n");
        xml.writeEndDocument();
        xml.writeCharacters("\n");
        xml.close();
    }

    /** The failures that belong to no single run, which come last in the report's list, and any interruption. */
    private List<String> errors() {
        int ofRuns = report.judgements().stream()
                .mapToInt(judgement -> judgement.failures().size())
                .sum();
        List<String> errors = new ArrayList<>(
                report.failures().subList(ofRuns, report.failures().size()));
        if (report.interrupted()) {
            errors.add(Facts.INTERRUPTED);
        }
        return errors;
    }

    private void run(int index) throws XMLStreamException {
        Run run = report.runs().get(index);
        String trial = Facts.isJudgedBySpeed(run, report) ? "" : "trial " + (index + 1) + ": ";
        startCase(trial + Facts.asked(run), run.seconds());
        List<String> failures = report.judgement(index).failures();
        if (!failures.isEmpty()) {
            xml.writeEmptyElement("failure");
            attribute("message", "The run " + String.join("; ", failures) + ".");
        }
        xml.writeStartElement("system-out");
        for (Fact fact : Facts.of(run)) {
            xml.writeCharacters(Text.printable(fact.name() + ": " + fact.text()) + "\n");
        }
        xml.writeEndElement();
        xml.writeEndElement();
    }

    private void startCase(String name, double seconds) throws XMLStreamException {
        start("testcase");
        attribute("classname", "airoc.bench");
        attribute("name", name);
        attribute("time", Figures.fixed(seconds, 3));
    }

    private void property(String name, Object value) throws XMLStreamException {
        xml.writeEmptyElement("property");
        attribute("name", name);
        attribute("value", value);
    }

    private void start(String element) throws XMLStreamException {
        xml.writeCharacters("\n");
        xml.writeStartElement(element);
    }

    private void attribute(String name, Object value) throws XMLStreamException {
        xml.writeAttribute(name, Text.printable(value.toString()));
    }
}
