package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.engine.HciListener;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends records in lock-step, and stops at the first that goes wrong. Each reply starts the next record on the stack's
 * thread, which saves two hand-offs a record over waking the caller.
 */
final class RecordWriter implements HciListener {
    static final Duration PROGRESS_PERIOD = Duration.ofMillis(50);
    private static final int MAX_EVENTS = 4;

    /** A Write RAM or Launch RAM, with the record number and address that an error message shows. */
    record Item(int number, long address, int bytes, Command command) {}

    /** The chip answered a record with an error. */
    static final class Refused extends BluetoothException {
        final transient Reply reply;

        Refused(String message, Reply reply) {
            super(message);
            this.reply = reply;
        }
    }

    private final HciEngine engine;
    private final String fileName;
    private final List<Item> records;
    private final Pending<Void> done;
    private final List<String> events = new ArrayList<>();
    private boolean hardwareError;
    private final AtomicLong bytesWritten = new AtomicLong();

    private RecordWriter(HciEngine engine, String fileName, List<Item> records) {
        this.engine = engine;
        this.fileName = fileName;
        this.records = records;
        this.done = engine.loop().newPending();
    }

    /** Blocks, and reports the bytes written on the caller's thread. */
    static void write(HciEngine engine, String fileName, List<Item> records, LongConsumer progress) {
        RecordWriter writer = new RecordWriter(engine, fileName, records);
        engine.setListener(writer);
        engine.loop().execute(() -> writer.send(0));
        try {
            while (!writer.done.awaitDone(PROGRESS_PERIOD)) {
                progress.accept(writer.bytesWritten.get());
            }
            writer.done.await();
        } finally {
            writer.done.cancel(false); // an interrupted caller must not leave the rest to be sent and launched
        }
        progress.accept(writer.bytesWritten.get());
    }

    private void send(int index) {
        if (index == records.size()) {
            done.complete(null);
        } else if (!done.isDone()) {
            engine.send(records.get(index).command()).whenComplete((reply, failure) -> onReply(index, reply, failure));
        }
    }

    private void onReply(int index, Reply reply, @Nullable Throwable failure) {
        Item item = records.get(index);
        if (hardwareError) {
            done.completeExceptionally(new ControllerException(
                    Kind.HARDWARE_ERROR,
                    explain(item, "Hardware Error") + " The chip could not parse its UART input: check RTS/CTS or"
                            + " lower the baud rate, and reset the board."));
        } else if (failure != null && EventLoop.unwrap(failure) instanceof ControllerException fault) {
            done.completeExceptionally(
                    fault.kind() == Kind.COMMAND_TIMEOUT
                            ? new ControllerException(
                                    fault.kind(),
                                    explain(item, "no reply") + " Check that the file is for this chip, reset the"
                                            + " board, and try a lower baud rate.",
                                    fault)
                            : fault);
        } else if (failure != null) {
            done.completeExceptionally(EventLoop.unwrap(failure));
        } else if (!reply.isSuccess()) {
            done.completeExceptionally(new Refused(
                    explain(item, HciStatus.describe(reply.status())) + " Check that the file is for this chip.",
                    reply));
        } else {
            bytesWritten.addAndGet(item.bytes());
            send(index + 1);
        }
    }

    private String explain(Item item, String what) {
        return "the download of " + Text.printable(fileName) + " stopped at record " + item.number() + ", address "
                + VendorCommands.hex(item.address()) + ": " + what
                + (events.isEmpty() ? "" : " (events: " + String.join("; ", events) + ")")
                + ". The image was not launched.";
    }

    @Override
    public void onEvent(Event event) {
        hardwareError |= event.code() == Event.HARDWARE_ERROR;
        byte[] parameters = event.parameters();
        if (events.size() == MAX_EVENTS) {
            events.remove(0);
        }
        events.add(Bytes.hex(new ByteWriter()
                .u8(4)
                .u8(event.code())
                .u8(parameters.length)
                .bytes(parameters)
                .toArray()));
    }

    @Override
    public void onFault(ControllerException fault) {
        done.completeExceptionally(fault);
    }
}
