package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.AttributeBuilder;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Reads a Bluetooth Configurator file. Its handles are implicit: they count from 1, except in the OTA services. */
final class CybtReader {
    private static final Map<String, Property> PROPERTIES = Map.of(
            "Broadcast", Property.BROADCAST,
            "Read", Property.READ,
            "WriteWithoutResponse", Property.WRITE_WITHOUT_RESPONSE,
            "Write", Property.WRITE,
            "Notify", Property.NOTIFY,
            "Indicate", Property.INDICATE,
            "AuthenticatedSignedWrites", Property.AUTHENTICATED_SIGNED_WRITES,
            "ReliableWrite", Property.EXTENDED_PROPERTIES,
            "WritableAuxiliaries", Property.EXTENDED_PROPERTIES);
    private static final Map<String, Permission> PERMISSIONS = Map.of(
            "VariableLength", Permission.VARIABLE_LENGTH,
            "Read", Permission.READABLE,
            "WriteNoResponse", Permission.WRITE_CMD,
            "Write", Permission.WRITE_REQ,
            "ReadAuthenticated", Permission.AUTH_READABLE,
            "WriteReliable", Permission.RELIABLE_WRITE,
            "WriteAuthenticated", Permission.AUTH_WRITABLE);

    /** A service with its first and last handle, and the first of each characteristic. */
    private record Span(Element service, int start, int end, List<Integer> characteristics) {}

    private final Draft draft;
    private final ImportOptions options;
    private final boolean guessedCharset;

    CybtReader(Draft draft, ImportOptions options, boolean guessedCharset) {
        this.draft = draft;
        this.options = options;
        this.guessedCharset = guessedCharset;
    }

    void read(Element root) {
        if (!root.name().equals("Configuration") || !root.attribute("app").matches("(?i)BT|")) {
            throw root.place().fault("not a Bluetooth Configurator file, which starts with <Configuration app=\"BT\">");
        }
        if (root.attribute("device").equals("PSoC6") || root.attribute("stack").equals("Option4")) {
            draft.warn(root.place(), "this file is for the PSoC 6 BLE stack, whose handles and permissions may differ");
        }
        Element enabled = root.child("GeneralProperties").property("GattDbEnabled");
        if (!enabled.value().isEmpty() && !enabled.isTrue()) {
            draft.warn(enabled.place(), "GattDbEnabled is false, so the firmware is built without this database");
        }
        List<Span> spans = new ArrayList<>();
        Map<String, Span> byId = new HashMap<>();
        int next = 1;
        for (Element role : root.all("Profiles", "Profile", "ProfileRoles", "ProfileRole")) {
            if (role.attribute("type").equalsIgnoreCase("Client")) {
                continue;
            }
            for (Element service : role.all("Services", "Service")) {
                boolean ota = service.attribute("type").matches(".*\\.ota_(secure_)?upgrade");
                Span span = number(service, ota ? SdkNames.OTA_SERVICE : next, ota);
                next = ota ? next : span.end() + 1;
                spans.add(span);
                byId.put(
                        id(service.child("ServiceProperties")
                                .property("EntityID")
                                .value()),
                        span);
            }
        }
        spans.forEach(span -> addService(span, byId));
    }

    private static Span number(Element service, int start, boolean ota) {
        int next = start + 1 + includes(service).size();
        List<Integer> firsts = new ArrayList<>();
        for (Element characteristic : service.all("Characteristics", "Characteristic")) {
            if (ota && characteristic.attribute("type").endsWith(".ota_upgrade_control_point")) {
                next = SdkNames.OTA_CONTROL_POINT;
            } else if (ota && characteristic.attribute("type").endsWith(".ota_upgrade_data")) {
                next = SdkNames.OTA_DATA;
            }
            firsts.add(next);
            next += 2 + characteristic.all("Descriptors", "Descriptor").size();
        }
        return new Span(service, start, next - 1, firsts);
    }

    private static List<String> includes(Element service) {
        String list =
                service.child("ServiceProperties").property("IncludedServices").value();
        return Arrays.stream(list.split(",", -1)).filter(id -> !id.isBlank()).toList();
    }

    private static String id(String guid) {
        return guid.replaceAll("[{}\\s]", "").toLowerCase(Locale.ROOT);
    }

    private void addService(Span span, Map<String, Span> byId) {
        Element service = span.service();
        Element declaration = settings(service).property("ServiceDeclaration");
        if (!declaration.value().matches("(?i)Primary|Secondary|")) {
            throw declaration.place().fault("unknown ServiceDeclaration " + Place.quote(declaration.value()));
        }
        boolean primary = !declaration.value().equalsIgnoreCase("Secondary");
        draft.service(service.place(), span.start(), uuid(service), primary).name(label(service));
        int handle = span.start();
        Place place = settings(service).property("IncludedServices").place();
        for (String id : includes(service)) {
            Span target = byId.get(id(id));
            if (target == null) {
                throw place.fault("no service has the included EntityID " + Place.quote(id.strip()));
            }
            draft.include(place, ++handle, target.start(), target.end(), null);
        }
        List<Element> characteristics = service.all("Characteristics", "Characteristic");
        for (int i = 0; i < characteristics.size(); i++) {
            addCharacteristic(characteristics.get(i), span.characteristics().get(i));
        }
    }

    private void addCharacteristic(Element characteristic, int first) {
        Set<Property> properties = properties(characteristic);
        Place place = characteristic.place();
        fill(
                characteristic,
                draft.characteristic(place, first, first + 1, uuid(characteristic), Property.toBits(properties)));
        int handle = first + 1;
        boolean described = false;
        for (Element descriptor : characteristic.all("Descriptors", "Descriptor")) {
            fill(descriptor, draft.descriptor(descriptor.place(), ++handle, uuid(descriptor)));
            described |= uuid(descriptor).equals(GattUuids.EXTENDED_PROPERTIES);
        }
        if (properties.contains(Property.EXTENDED_PROPERTIES) && !described) {
            draft.warn(place, "this has extended properties but no descriptor for them, and none is added");
        }
    }

    private void fill(Element element, AttributeBuilder<?> attribute) {
        attribute.name(label(element)).permissions(permissions(element));
        byte[] value = new CybtValue(draft, uuid(element), guessedCharset).join(element.all("Fields", "Field"));
        int maxLength = CybtValue.length(settings(element).property("MaxLength"));
        draft.value(element.place(), attribute, value, Math.max(maxLength, value.length));
    }

    private static Element settings(Element element) {
        return element.child(element.name() + "Properties");
    }

    private static String label(Element element) {
        return settings(element).property("DisplayName").value();
    }

    private Uuid uuid(Element element) {
        String type = element.attribute("type").strip();
        Uuid known = options.types.containsKey(type) ? options.types.get(type) : SdkNames.uuid(type);
        Element given = settings(element).property("UUID");
        if (known != null) {
            return known;
        } else if (!given.value().isEmpty()) {
            return given.place().blame(() -> Uuid.parse(given.value()));
        } else if (type.endsWith(".custom")) {
            throw element.place().fault("this custom " + element.name() + " has no UUID");
        }
        throw element.place()
                .fault("unknown type " + Place.quote(type) + ". Give its UUID with --type NAME=UUID."
                        + " In Java: ImportOptions.withType.");
    }

    private static Set<Property> properties(Element element) {
        Set<Property> present = EnumSet.noneOf(Property.class);
        for (Element entry : element.all("Properties", "BleProperty")) {
            if (entry.property("Present").isTrue()) {
                Element type = entry.property("PropertyType");
                Property property = PROPERTIES.get(type.value());
                if (property == null) {
                    throw type.place().fault("unknown PropertyType " + Place.quote(type.value()));
                }
                present.add(property);
            }
        }
        return present;
    }

    private Set<Permission> permissions(Element element) {
        Set<Permission> granted = EnumSet.noneOf(Permission.class);
        List<Element> entries = element.all("Permission", "Property");
        Set<Property> properties = properties(element);
        if (entries.isEmpty()) {
            granted.addAll(writes(properties));
            if (properties.isEmpty() || properties.contains(Property.READ)) {
                granted.add(Permission.READABLE);
            }
        }
        for (Element entry : entries) {
            Permission permission = PERMISSIONS.get(entry.attribute("id"));
            if (permission == null) {
                granted.addAll(psoc6(entry, properties));
            } else if (entry.isTrue()) {
                granted.add(permission);
            }
        }
        return granted;
    }

    private Set<Permission> psoc6(Element entry, Set<Property> properties) {
        String id = entry.attribute("id");
        if (entry.value().matches("(?i)false|0|No.*|")) {
            return Set.of();
        }
        return switch (id) {
            case "AccessPermissionRead" -> Set.of(Permission.READABLE);
            case "AccessPermissionWrite" ->
                writes(properties).isEmpty() ? Set.of(Permission.WRITE_REQ) : writes(properties);
            case "EncryptionPermissionRead", "AuthenticationPermissionRead" -> Set.of(Permission.AUTH_READABLE);
            case "EncryptionPermissionWrite", "AuthenticationPermissionWrite" -> Set.of(Permission.AUTH_WRITABLE);
            default -> {
                draft.warn(entry.place(), "the permission " + Place.quote(id) + " has no AIROC bit and is ignored");
                yield Set.of();
            }
        };
    }

    private static Set<Permission> writes(Set<Property> properties) {
        Set<Permission> writes = EnumSet.noneOf(Permission.class);
        if (properties.contains(Property.WRITE)) {
            writes.add(Permission.WRITE_REQ);
        }
        if (properties.contains(Property.WRITE_WITHOUT_RESPONSE)) {
            writes.add(Permission.WRITE_CMD);
        }
        return writes;
    }
}
