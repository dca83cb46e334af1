package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.radio.ScanWindow;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.emulator.internal.radio.advertising.Advertiser;

/** A station's BR/EDR settings and features: Core Vol 4, Part E, 6, and Vol 2, Part C, 3.3. */
public final class ClassicSettings {
    static final int LAST_PAGE = 2;
    static final int GENERAL_INQUIRY = 0x9E8B33;

    /**
     * Page 0 of the LMP features, as the CYW20819 and its relatives answer. It claims SCO, role switch and sniff, whose
     * commands are not modelled.
     */
    private static final long PAGE_0 = 0x877B_FFDB_FECF_FEBFL;

    /** LE Supported, and Simultaneous LE and BR/EDR. */
    private static final long LE_BITS = 1L << 38 | 1L << 49;

    /** BR/EDR Not Supported, and LE Supported. */
    private static final long LE_ONLY = 1L << 37 | 1L << 38;

    private static final long SYNCHRONIZATION_TRAIN = 1 << 2;
    private static final int CONNECTION_SETUP_FILTER = 2;

    /** The local name. The array belongs to the chip, and outlasts Reset. */
    final byte[] name;

    byte[] deviceClass = new byte[3];
    byte[] inquiryResponse = new byte[241];
    int inquiryAccessCode = GENERAL_INQUIRY;
    int inquiryMode;
    int acceptTimeout = 0x1FA0;
    int pageTimeout = 0x2000;
    ScanWindow pageScan = new ScanWindow(0x0800, 0x0012);
    boolean simplePairing;
    boolean secureConnections;
    boolean acceptsByItself;

    private final Station station;
    private int scanEnable;
    private int pageScanType;
    private boolean leHost;

    public ClassicSettings(Station station, byte[] name) {
        this.station = station;
        this.name = name;
    }

    public void register(CommandTable table) {
        table.on(Op.READ_LOCAL_SUPPORTED_FEATURES, call -> call.out().i64(features(0)));
        table.on(Op.READ_LOCAL_NAME, call -> call.out().bytes(name));
        table.on(Op.WRITE_LOCAL_NAME, call -> System.arraycopy(call.in().rest(), 0, name, 0, name.length));
        if (!station.hasBredr()) {
            return;
        }
        table.on(
                Op.READ_LOCAL_EXTENDED_FEATURES,
                call -> call.out().u8(LAST_PAGE).i64(features(call.u8("Page_Number", 0, LAST_PAGE))));
        table.on(Op.READ_CLASS_OF_DEVICE, call -> call.out().bytes(deviceClass));
        table.on(Op.WRITE_CLASS_OF_DEVICE, call -> deviceClass = call.in().rest());
        table.on(Op.READ_VOICE_SETTING, call -> call.out().u16(0x0060));
        table.on(Op.READ_SIMPLE_PAIRING_MODE, call -> call.out().u8(simplePairing ? 1 : 0));
        table.on(Op.WRITE_SIMPLE_PAIRING_MODE, call -> simplePairing = call.flag("Simple_Pairing_Mode"));
        table.on(Op.READ_LE_HOST_SUPPORT, call -> call.out().u16(leHost ? 1 : 0));
        table.on(Op.WRITE_LE_HOST_SUPPORT, call -> leHost = call.flag("LE_Supported_Host"));
        table.on(Op.READ_SECURE_CONNECTIONS_HOST_SUPPORT, call -> call.out().u8(secureConnections ? 1 : 0));
        table.on(Op.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT, this::writeSecureConnections);
        if ((features(2) & SYNCHRONIZATION_TRAIN) != 0) { // Linux reads these defaults if the feature is claimed
            table.on(
                    Op.READ_SYNCHRONIZATION_TRAIN_PARAMETERS,
                    call -> call.out().u16(0x0080).i32(0x0002_EE00).u8(0));
        }
        registerPaging(table);
        registerInquiry(table);
    }

    private void registerPaging(CommandTable table) {
        table.on(Op.SET_EVENT_FILTER, this::setEventFilter);
        table.on(Op.READ_SCAN_ENABLE, call -> call.out().u8(scanEnable));
        table.on(Op.WRITE_SCAN_ENABLE, call -> scanEnable = call.u8("Scan_Enable", 0, 3));
        table.on(Op.READ_CONNECTION_ACCEPT_TIMEOUT, call -> call.out().u16(acceptTimeout));
        table.on(Op.WRITE_CONNECTION_ACCEPT_TIMEOUT, call -> acceptTimeout = call.u16("the timeout", 1, 0xB540));
        table.on(Op.READ_PAGE_TIMEOUT, call -> call.out().u16(pageTimeout));
        table.on(Op.WRITE_PAGE_TIMEOUT, call -> pageTimeout = call.u16("Page_Timeout", 1, 0xFFFF));
        table.on(
                Op.READ_PAGE_SCAN_ACTIVITY,
                call -> call.out().u16(pageScan.interval()).u16(pageScan.window()));
        table.on(Op.WRITE_PAGE_SCAN_ACTIVITY, call -> {
            int interval = call.u16("Page_Scan_Interval", 0x12, 0x1000);
            pageScan = new ScanWindow(interval, call.u16("Page_Scan_Window", 0x11, interval));
        });
        table.on(Op.READ_PAGE_SCAN_TYPE, call -> call.out().u8(pageScanType));
        table.on(Op.WRITE_PAGE_SCAN_TYPE, call -> pageScanType = call.u8("Page_Scan_Type", 0, 1));
    }

    private void registerInquiry(CommandTable table) {
        table.on(Op.READ_INQUIRY_RESPONSE_TX_POWER, call -> call.out().u8(Advertiser.TX_POWER));
        table.on(Op.READ_INQUIRY_MODE, call -> call.out().u8(inquiryMode));
        table.on(Op.WRITE_INQUIRY_MODE, call -> inquiryMode = call.u8("Inquiry_Mode", 0, 2));
        table.on(Op.READ_EXTENDED_INQUIRY_RESPONSE, call -> call.out().bytes(inquiryResponse));
        table.on(
                Op.WRITE_EXTENDED_INQUIRY_RESPONSE,
                call -> inquiryResponse = call.in().rest());
        table.on(Op.READ_NUMBER_OF_SUPPORTED_IAC, call -> call.out().u8(1));
        table.on(
                Op.READ_CURRENT_IAC_LAP,
                call -> call.out().u8(1).u16(inquiryAccessCode).u8(inquiryAccessCode >> 16));
        table.on(Op.WRITE_CURRENT_IAC_LAP, call -> {
            call.u8("Num_Current_IAC", 1, 0x40);
            inquiryAccessCode = readAccessCode(call);
        });
    }

    static int readAccessCode(Call call) {
        int code = call.in().u16() | call.in().u8() << 16;
        Refusal.invalidUnless(code >> 6 == GENERAL_INQUIRY >> 6, "the LAP is not an inquiry access code");
        return code;
    }

    long features(int page) {
        return switch (page) {
            case 0 -> (station.hasBredr() ? PAGE_0 : LE_ONLY) & (station.hasLe() ? -1 : ~LE_BITS);
            case 1 -> (simplePairing ? 1 : 0) | (leHost ? 2 : 0) | (secureConnections ? 8 : 0);
            case 2 -> station.capabilities.features().page2();
            default -> 0;
        };
    }

    boolean isDiscoverable() {
        return (scanEnable & 1) != 0;
    }

    boolean isConnectable() {
        return (scanEnable & 2) != 0;
    }

    /**
     * Handles Write Secure Connections Host Support. Core Vol 4, Part E, 7.3.92 forbids it while the chip can be paged
     * or has links, and a chip wants Simple Pairing first.
     */
    private void writeSecureConnections(Call call) {
        boolean on = call.flag("Secure_Connections_Host_Support");
        Refusal.unless(on == secureConnections || (!isConnectable() && station.linkCount() == 0), Status.DISALLOWED);
        Refusal.unless(simplePairing, Status.DISALLOWED);
        secureConnections = on;
    }

    /** Handles Set Event Filter. Only the filters for all devices are modelled. */
    private void setEventFilter(Call call) {
        int type = call.u8("Filter_Type", 0, 2);
        Refusal.unless(type == 0 || call.u8("Filter_Condition_Type", 0, 2) == 0, Status.UNSUPPORTED_VALUE);
        if (type == 0) {
            acceptsByItself = false;
        } else if (type == CONNECTION_SETUP_FILTER) {
            acceptsByItself = call.u8("Auto_Accept_Flag", 1, 3) != 1;
        }
    }
}
