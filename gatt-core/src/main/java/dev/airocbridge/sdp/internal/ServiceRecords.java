package dev.airocbridge.sdp.internal;

import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.uuid.Uuid;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** The service records of GATT, Core Vol 3, Part G, 9, to and from their attributes. */
public final class ServiceRecords {
    public static final int ATT_PSM = 0x001F;

    static final Uuid ATT = Uuid.of16(0x0007);
    static final int SERVICE_CLASS_ID_LIST = 0x0001;
    static final int PROTOCOL_DESCRIPTOR_LIST = 0x0004;

    private static final int SERVICE_RECORD_HANDLE = 0x0000;
    private static final int BROWSE_GROUP_LIST = 0x0005;
    private static final int VERSION_NUMBER_LIST = 0x0200;
    private static final int VERSION_1_0 = 0x0100;
    /** Lower handles are reserved. */
    private static final int FIRST_HANDLE = 0x0001_0000;

    private static final Uuid L2CAP = Uuid.of16(0x0100);
    private static final Uuid SERVICE_DISCOVERY_SERVER = Uuid.of16(0x1000);
    private static final Uuid PUBLIC_BROWSE_ROOT = Uuid.of16(0x1002);

    private ServiceRecords() {}

    /**
     * The SDP records by handle: the server's own, and one for each service. A record's handle is stable while its
     * service exists.
     */
    static SortedMap<Integer, SortedMap<Integer, Element>> encode(List<GattRecord> services) {
        SortedMap<Integer, SortedMap<Integer, Element>> records = new TreeMap<>();
        records.put(
                0,
                new TreeMap<>(Map.of(
                        SERVICE_RECORD_HANDLE, Element.u32(0),
                        SERVICE_CLASS_ID_LIST, Element.sequence(Element.of(SERVICE_DISCOVERY_SERVER)),
                        VERSION_NUMBER_LIST, Element.sequence(Element.u16(VERSION_1_0)))));
        for (GattRecord service : services) {
            int handle = FIRST_HANDLE + service.startHandle();
            Element protocols = Element.sequence(
                    Element.sequence(Element.of(L2CAP), Element.u16(ATT_PSM)),
                    Element.sequence(
                            Element.of(ATT), Element.u16(service.startHandle()), Element.u16(service.endHandle())));
            records.put(
                    handle,
                    new TreeMap<>(Map.of(
                            SERVICE_RECORD_HANDLE, Element.u32(handle),
                            SERVICE_CLASS_ID_LIST, Element.sequence(Element.of(service.service())),
                            PROTOCOL_DESCRIPTOR_LIST, protocols,
                            BROWSE_GROUP_LIST, Element.sequence(Element.of(PUBLIC_BROWSE_ROOT)))));
        }
        return records;
    }

    /** Decodes a GATT record. It is empty if the attribute list lacks the service's class or its handles. */
    static Optional<GattRecord> decode(Element attributeList) {
        List<Element> pairs = attributeList.children();
        Optional<Uuid> service = Optional.empty();
        Optional<List<Element>> handles = Optional.empty();
        for (int at = 0; at + 1 < pairs.size(); at += 2) {
            int id = pairs.get(at).number();
            Element value = pairs.get(at + 1);
            if (id == SERVICE_CLASS_ID_LIST) {
                service = value.uuids().findFirst();
            } else if (id == PROTOCOL_DESCRIPTOR_LIST) {
                handles = value.flatten()
                        .map(protocol -> protocol.parametersOf(ATT))
                        .filter(parameters -> parameters.size() >= 2)
                        .findFirst();
            }
        }
        if (service.isEmpty() || handles.isEmpty()) {
            return Optional.empty();
        }
        List<Element> range = handles.get();
        return Optional.of(new GattRecord(
                service.get(), range.get(0).number(), range.get(1).number()));
    }
}
