package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.internal.crypto.Toolbox;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable snapshot of a database, with arrays by handle so that a look-up costs the same at any size. */
final class Index {
    final List<Service> services;
    final List<Attribute> attributes;
    private final @Nullable Attribute[] attributeAt;
    private final @Nullable Characteristic[] characteristicAt;
    private final @Nullable Service[] serviceAt;

    /** For each handle, the position in {@link #attributes} of the first attribute at or after it. */
    private final int[] positions;

    private byte @Nullable [] hash;

    Index(List<Service> unsorted) {
        List<Service> sorted = new ArrayList<>(unsorted);
        sorted.sort(Comparator.comparingInt(Service::startHandle));
        services = Collections.unmodifiableList(sorted);
        int size = sorted.isEmpty() ? 0 : sorted.get(sorted.size() - 1).endHandle() + 1;
        attributeAt = new Attribute[size];
        characteristicAt = new Characteristic[size];
        serviceAt = new Service[size];
        positions = new int[size];
        List<Attribute> all = new ArrayList<>();
        int handle = 0;
        for (Service service : sorted) {
            for (Attribute attribute : service.attributes()) {
                for (; handle <= attribute.handle(); handle++) {
                    positions[handle] = all.size();
                }
                attributeAt[attribute.handle()] = attribute;
                serviceAt[attribute.handle()] = service;
                all.add(attribute);
            }
            for (Characteristic characteristic : service.characteristics()) {
                characteristicAt[characteristic.declaration().handle()] = characteristic;
                characteristicAt[characteristic.valueHandle()] = characteristic;
                for (Attribute descriptor : characteristic.descriptors()) {
                    characteristicAt[descriptor.handle()] = characteristic;
                }
            }
        }
        attributes = Collections.unmodifiableList(all);
    }

    @Nullable
    Attribute attribute(int handle) {
        return covers(handle) ? attributeAt[handle] : null;
    }

    @Nullable
    Characteristic characteristic(int handle) {
        return covers(handle) ? characteristicAt[handle] : null;
    }

    @Nullable
    Service service(int handle) {
        return covers(handle) ? serviceAt[handle] : null;
    }

    private boolean covers(int handle) {
        return handle >= 0 && handle < positions.length;
    }

    List<Attribute> range(int start, int end) {
        return start > end ? List.of() : attributes.subList(position(start), position(Math.min(end, Handles.LAST) + 1));
    }

    private int position(int handle) {
        if (handle <= 0) {
            return 0;
        }
        return covers(handle) ? positions[handle] : attributes.size();
    }

    /**
     * The Database Hash, Core Vol 3, Part G, 7.3, least significant byte first. It is computed on first use, as loading
     * the cipher slows start-up.
     */
    synchronized byte[] hash() {
        if (hash == null) {
            ByteWriter message = new ByteWriter();
            for (Attribute attribute : attributes) {
                int type = attribute.type().shortValue();
                if (attribute.isConstant()) {
                    message.u16(attribute.handle()).u16(type).bytes(attribute.value());
                } else if (type >= 0x2901 && type <= 0x2905) {
                    message.u16(attribute.handle()).u16(type);
                }
            }
            hash = Toolbox.cmac(new byte[16], Bytes.reversed(message.toArray()));
        }
        return hash.clone();
    }
}
