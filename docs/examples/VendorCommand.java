import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import java.time.Duration;
import java.util.HexFormat;

/** Sends a made-up vendor command to an emulated board, on which its reply and an event are stubbed. */
public class VendorCommand {
    private static final HexFormat HEX = HexFormat.ofDelimiter(" ");

    public static void main(String[] args) {
        try (Emulator emulator = Emulator.on(VirtualClock.create())) {
            Board board = emulator.addBoard();
            try (Controller controller = Controller.open(ControllerOptions.of(board.port()))) {
                Pending<Event> report = new Pending<>(controller.timebase());
                controller.onEvent(event -> {
                    if (event.code() == Event.VENDOR) {
                        report.complete(event);
                    }
                });

                board.faults().command(0xFC99).reply(0, HEX.parseHex("2a 00"));
                Reply reply = controller.send(Command.of(0xFC99, "01 02")).await();
                System.out.println("reply: " + HEX.formatHex(reply.check().returnParameters()));

                board.faults().inject(HEX.parseHex("04 ff 02 70 01")); // H4 type, event code, length, parameters
                Event event = report.await(Duration.ofSeconds(1));
                System.out.println("event: " + HEX.formatHex(event.parameters()));
            }
        }
    }
}
