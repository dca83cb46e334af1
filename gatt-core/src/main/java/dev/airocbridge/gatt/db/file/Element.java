package dev.airocbridge.gatt.db.file;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.ext.DefaultHandler2;

/** An XML element by its local name, with its line. The Configurator keeps scalars in {@code Property} children. */
record Element(String name, Place place, Map<String, String> attributes, List<Element> children) {
    private static final int MAX_DEPTH = 64;
    private static final Limit ELEMENTS = Limit.of(500_000, 600);

    static Element parse(Source source) {
        // Space before the declaration is harmless, but no parser takes it.
        String text = source.text().stripLeading();
        int skipped = (int) source.text()
                .chars()
                .limit(source.text().length() - (long) text.length())
                .filter(c -> c == '\n')
                .count();
        Builder builder = new Builder(source, skipped);
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            SAXParser parser = factory.newSAXParser();
            parser.setProperty("http://xml.org/sax/properties/lexical-handler", builder);
            parser.parse(new InputSource(new StringReader(text)), builder);
        } catch (SAXParseException e) {
            throw source.at(e.getLineNumber() + skipped).fault("not well-formed XML: " + e.getMessage());
        } catch (SAXException | IOException | ParserConfigurationException e) {
            throw source.at(0).fault("cannot be read as XML: " + e.getMessage());
        }
        return builder.document.children.get(0);
    }

    String attribute(String key) {
        return attributes.getOrDefault(key, "");
    }

    /** The descendants that these names lead to, in document order. */
    List<Element> all(String... path) {
        List<Element> found = List.of(this);
        for (String step : path) {
            found = found.stream()
                    .flatMap(element -> element.children.stream())
                    .filter(child -> child.name.equals(step))
                    .toList();
        }
        return found;
    }

    /** The first child of this name, or else an empty one. */
    Element child(String childName) {
        List<Element> found = all(childName);
        return found.isEmpty() ? new Element(childName, place, Map.of(), List.of()) : found.get(0);
    }

    /** The {@code Property} with this id, or else an empty one. */
    Element property(String id) {
        return all("Property").stream()
                .filter(property -> property.attribute("id").equals(id))
                .findFirst()
                .orElseGet(() -> new Element("Property", place, Map.of("id", id), List.of()));
    }

    /** A property's value without the space around it. */
    String value() {
        return attribute("value").strip();
    }

    boolean isTrue() {
        if (!value().matches("(?i)true|false|[01]?")) {
            throw place.fault(attribute("id") + " must be true or false, not " + Place.quote(value()));
        }
        return value().matches("(?i)true|1");
    }

    private static final class Builder extends DefaultHandler2 {
        private final Source source;
        private final int skippedLines;
        private final Element document;
        private final Deque<Element> open = new ArrayDeque<>();
        private @Nullable Locator locator;
        private int count;

        Builder(Source source, int skippedLines) {
            this.source = source;
            this.skippedLines = skippedLines;
            document = new Element("", source.at(0), Map.of(), new ArrayList<>());
            open.push(document);
        }

        @Override
        public void setDocumentLocator(Locator locator) {
            this.locator = locator;
        }

        /** Refuses a DOCTYPE. The parser calls this before it declares or fetches any entity. */
        @Override
        public void startDTD(String name, @Nullable String publicId, @Nullable String systemId) {
            throw here().fault(
                            name.equalsIgnoreCase("html")
                                    ? "this is a saved web page. Download the raw file instead"
                                    : "a DOCTYPE and its entities are refused; the Bluetooth Configurator writes none");
        }

        @Override
        public void startElement(String uri, String localName, String qualifiedName, Attributes attributes) {
            if (open.size() > MAX_DEPTH) {
                throw here().fault("elements are nested more than " + MAX_DEPTH + " deep");
            }
            if (++count > ELEMENTS.value()) {
                throw here().fault("the file has more than " + ELEMENTS.value() + " elements" + ELEMENTS.advice());
            }
            Map<String, String> values = new HashMap<>();
            for (int i = 0; i < attributes.getLength(); i++) {
                values.put(attributes.getLocalName(i), attributes.getValue(i));
            }
            Element element = new Element(localName, here(), Map.copyOf(values), new ArrayList<>());
            open.element().children.add(element);
            open.push(element);
        }

        @Override
        public void endElement(String uri, String localName, String qualifiedName) {
            open.pop();
        }

        private Place here() {
            return source.at(Objects.requireNonNull(locator).getLineNumber() + skippedLines);
        }
    }
}
