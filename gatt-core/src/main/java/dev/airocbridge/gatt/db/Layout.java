package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Gives new services their handles beside the existing ones, then resolves their includes. */
final class Layout {
    private record Span(Service.Builder origin, int start, int end) {
        Uuid uuid() {
            return origin.uuid;
        }

        @Override
        public String toString() {
            return "service " + uuid() + " at " + Handles.hex(start) + "-" + Handles.hex(end);
        }
    }

    private record Draft(
            Service.Builder builder, Span span, List<Integer> includeHandles, List<Characteristic> characteristics) {}

    private final NavigableMap<Integer, Span> taken = new TreeMap<>();
    private final Supplier<byte[]> hash;

    Layout(List<Service> existing, Supplier<byte[]> hash) {
        this.hash = hash;
        for (Service service : existing) {
            occupy(new Span(service.origin, service.startHandle(), service.endHandle()));
        }
    }

    List<Service> place(List<Service.Builder> builders) {
        List<Draft> drafts = new ArrayList<>();
        for (Service.Builder builder : builders) {
            try {
                Draft draft = draft(builder, builder.handle == Handles.AUTOMATIC ? freeStart(builder) : builder.handle);
                occupy(draft.span());
                drafts.add(draft);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("service " + builder.uuid + ": " + e.getMessage(), e);
            }
        }
        List<Service> services = drafts.stream().map(this::finish).toList();
        refuseCircles(services);
        return services;
    }

    /**
     * Refuses circular includes, Core Vol 3, Part G, 3.2, by a topological sort. Only new services can be in a circle,
     * as no older one includes them.
     */
    private static void refuseCircles(List<Service> services) {
        NavigableMap<Integer, Service> left = new TreeMap<>();
        Map<Integer, Integer> includers = new HashMap<>();
        for (Service service : services) {
            left.put(service.startHandle(), service);
            for (Service.Include include : service.includes()) {
                includers.put(include.startHandle(), includers.getOrDefault(include.startHandle(), 0) + 1);
            }
        }
        Deque<Integer> free = new ArrayDeque<>();
        for (int start : left.keySet()) {
            if (!includers.containsKey(start)) {
                free.add(start);
            }
        }
        while (!free.isEmpty()) {
            Service service = left.remove(free.remove());
            for (Service.Include include : service == null ? List.<Service.Include>of() : service.includes()) {
                if (includers.merge(include.startHandle(), -1, Integer::sum) == 0) {
                    free.add(include.startHandle());
                }
            }
        }
        if (!left.isEmpty()) {
            throw new IllegalArgumentException(
                    "a circle of includes leads to " + left.firstEntry().getValue());
        }
    }

    private int freeStart(Service.Builder builder) {
        int after = taken.isEmpty() ? 1 : taken.lastEntry().getValue().end() + 1;
        if (after < Handles.LAST / 2) {
            return after; // the usual case: there is surely room
        }
        int size = draft(builder, 1).span().end();
        if (after + size - 1 <= Handles.LAST) {
            return after;
        }
        int start = 1;
        for (Span span : taken.values()) {
            if (span.start() - start >= size) {
                return start;
            }
            start = span.end() + 1;
        }
        throw new IllegalArgumentException("the database has no run of " + size + " free handles");
    }

    private Draft draft(Service.Builder builder, int start) {
        Handles handles = new Handles(start);
        handles.take(start);
        List<Integer> includes = new ArrayList<>();
        for (Service.Reference reference : builder.includes) {
            includes.add(handles.take(reference.handle()));
        }
        List<Characteristic> characteristics = new ArrayList<>();
        for (Characteristic.Builder characteristic : builder.characteristics) {
            characteristics.add(characteristic.build(handles, hash));
        }
        return new Draft(builder, new Span(builder, start, handles.last()), includes, characteristics);
    }

    private void occupy(Span span) {
        Map.Entry<Integer, Span> before = taken.floorEntry(span.end());
        if (before != null && before.getValue().end() >= span.start()) {
            throw new IllegalArgumentException("handles " + Handles.hex(span.start()) + "-" + Handles.hex(span.end())
                    + " overlap " + before.getValue());
        }
        taken.put(span.start(), span);
    }

    private Service finish(Draft draft) {
        Service.Builder builder = draft.builder();
        List<Attribute> attributes = new ArrayList<>();
        attributes.add(Attribute.declaration(
                draft.span().start(),
                builder.primary ? Attribute.Kind.PRIMARY_SERVICE : Attribute.Kind.SECONDARY_SERVICE,
                builder.primary ? GattUuids.PRIMARY_SERVICE : GattUuids.SECONDARY_SERVICE,
                builder.name,
                builder.uuid.toWire()));
        List<Service.Include> includes = new ArrayList<>();
        for (int i = 0; i < builder.includes.size(); i++) {
            Service.Include include =
                    resolve(draft.span(), draft.includeHandles().get(i), builder.includes.get(i));
            ByteWriter value = new ByteWriter().u16(include.startHandle()).u16(include.endHandle());
            if (include.uuid().is16Bit()) {
                value.bytes(include.uuid().toWire());
            }
            includes.add(include);
            attributes.add(Attribute.declaration(
                    include.handle(), Attribute.Kind.INCLUDE, GattUuids.INCLUDE, "", value.toArray()));
        }
        for (Characteristic characteristic : draft.characteristics()) {
            attributes.add(characteristic.declaration());
            attributes.add(characteristic.attribute());
            attributes.addAll(characteristic.descriptors());
        }
        return new Service(builder, includes, draft.characteristics(), attributes);
    }

    private Service.Include resolve(Span owner, int handle, Service.Reference reference) {
        Service.Builder wanted = reference.service();
        Span target = wanted == null
                ? taken.get(reference.start())
                : taken.values().stream()
                        .filter(s -> s.origin() == wanted)
                        .findFirst()
                        .orElse(null);
        if (target == null) {
            String what = wanted == null ? "a service at " + Handles.hex(reference.start()) : "service " + wanted.uuid;
            throw new IllegalArgumentException(owner + " includes " + what + ", which is not in the database");
        }
        if (target.start() == owner.start()) {
            throw new IllegalArgumentException(owner + " includes itself");
        }
        Uuid expected = reference.uuid();
        if (expected != null && !expected.equals(target.uuid())) {
            throw new IllegalArgumentException(owner + " includes service " + expected + ", but that is " + target);
        }
        return new Service.Include(
                handle, target.uuid(), target.start(), wanted == null ? reference.end() : target.end());
    }
}
