package dev.airocbridge.system.fuzz;

import static dev.airocbridge.system.fuzz.Session.BR_EDR;
import static dev.airocbridge.system.fuzz.Session.EDIT_CENTRAL;
import static dev.airocbridge.system.fuzz.Session.LEGACY_PAIRING;
import static dev.airocbridge.system.fuzz.Session.NO_CRC;
import static dev.airocbridge.system.fuzz.Session.PASSKEY;
import static dev.airocbridge.system.fuzz.Session.RECOVERY;
import static dev.airocbridge.system.fuzz.Session.SMALL_MTU;
import static dev.airocbridge.system.fuzz.Session.WITH_USER;

/** For each protocol: the layer that is edited, what the hosts do meanwhile, and packets to start from. */
final class ProtocolTargets {
    private static final String KEY = " 00 11 22 33 44 55 66 77 88 99 AA BB CC DD EE FF";
    private static final String PEER = " 01 00 10 9A 81 20";

    private ProtocolTargets() {}

    static Target h4() {
        String words = """
                04 10 01 00, 04 13 05 01 40 00 01 00, 04 FF 00, 04 0E 03 01 00 00, 02 40 20 00 00, 02 40 20 01 04,
                02 40 20 07 00 03 00 04 00 0A 03 00, 03 40 00 01 00, 05 40 00 00 00, 19 01 00 00 00, 00, 04, FF FF""";
        int[] variants = {LEGACY_PAIRING, LEGACY_PAIRING | EDIT_CENTRAL | RECOVERY};
        return new ProtocolTarget(Layer.h4(), Workloads::controller, variants, LEGACY_PAIRING, 0, words);
    }

    static Target h5() {
        String words = """
                00 0F 01 7E, 00 0F 02 7D, 00 0F 03 FC 17, 00 0F 04 7B 00, 00 0F 05 FA, 00 0F 06 F9, 00 0F 07 78,
                38 00, 80 04 10 01 00, 00 04 13 05 01 40 00 01 00, C1 02 40 20 00 00, 00 0E 00, C0 DB DC 13 11 C0""";
        int[] variants = {RECOVERY, EDIT_CENTRAL | NO_CRC | SMALL_MTU};
        return new ProtocolTarget(new H5Layer(), Workloads::controller, variants, LEGACY_PAIRING, 0, words);
    }

    static Target hciEvents() {
        String words = """
                03 00 0B 00 PEER 01 00, 04 PEER 0C 01 00 01, 05 00 40 00 13, 06 00 0B 00, 08 00 40 00 01, 08 06 40 00 00,
                0E 01 00 00, 0E 01 03 0C 00, 0F 00 01 06 04, 0F 0C 01 0D 20, 10 00, 12 00 PEER 01,
                13 02 40 00 01 00 41 00 01 00, 16 PEER, 17 PEER, 18 PEER KEY 07, 1A 01, 30 00 40 00, 31 PEER,
                32 PEER 01 00 05, 33 PEER 01 00 00 00, 34 PEER, 36 05 PEER, 3B PEER 01 00 00 00,
                3E 01 00 41 00 01 00 PEER 28 00 00 00 F4 01 00, 3E 01 00 40 00 00 01 PEER 28 00 00 00 F4 01 00,
                3E 03 00 40 00 FF FF FF FF 0A 00, 3E 05 40 00, 3E 04 00 40 00 FF FF FF FF FF FF FF FF,
                3E 05 40 00 00 00 00 00 00 00 00 00 00 00, 3E 06 40 00 06 00 0C 00 00 00 64 00,
                3E 07 40 00 FB 00 48 08 FB 00 48 08, 3E 0C 00 40 00 03 03, FF 1B 03""".replace("PEER", PEER).replace("KEY", KEY);
        int[] variants = {RECOVERY, EDIT_CENTRAL, BR_EDR | WITH_USER, BR_EDR | EDIT_CENTRAL | RECOVERY};
        return new ProtocolTarget(Layer.events(), Workloads::controller, variants, LEGACY_PAIRING, 0, words);
    }

    static Target l2cap() {
        String words = """
                01 01 02 00 00 00, 02 09 04 00 1F 00 50 00, 03 01 08 00 50 00 40 00 01 00 00 00,
                04 09 0F 00 40 00 00 00 04 09 03 00 00 00 00 00 00 00 00, 04 09 08 00 40 00 01 00 01 02 30 00,
                05 02 0A 00 40 00 00 00 01 00 01 02 17 00, 06 09 04 00 40 00 40 00, 08 09 01 00 00 0A 0A 02 00 02 00,
                12 09 08 00 06 00 0C 00 00 00 64 00, 14 09 0A 00 27 00 50 00 40 00 40 00 01 00,
                16 09 04 00 40 00 FF FF, 17 09 0C 00 27 00 40 00 40 00 00 00 50 00 51 00,
                19 09 06 00 00 02 40 00 40 00, 03 00 0A 03 00, 40 00 12 13 00, 07 00 04 00 0A""";
        int[] variants = {0, EDIT_CENTRAL, BR_EDR, BR_EDR | EDIT_CENTRAL};
        Layer layer = Layer.frames(cid -> cid != 4 && cid != 6);
        return new ProtocolTarget(layer, Workloads::bearers, variants, LEGACY_PAIRING, 0, words);
    }

    static Target channels() {
        String words = """
                14 09 0A 00 80 00 50 00 17 00 17 00 00 00, 14 09 0A 00 81 00 40 00 FF FF FD FF FF FF,
                15 01 0A 00 40 00 17 00 17 00 01 00 00 00, 15 01 0A 00 00 00 00 00 00 00 00 00 05 00,
                17 09 0C 00 80 00 40 00 40 00 00 00 50 00 51 00, 18 02 0A 00 40 00 40 00 01 00 0D 00 00 00,
                16 09 04 00 40 00 00 00, 16 09 04 00 41 00 FF FF, 19 09 06 00 FF FF 40 00 41 00, 1A 03 02 00 01 00,
                06 09 04 00 40 00 40 00, 01 01 02 00 00 00, 00 00, FF FF 00, 01 00 AA, 2C 01""";
        Layer layer = Layer.frames(cid -> cid != 4 && cid != 6);
        return new ProtocolTarget(
                layer, Workloads::channels, new int[] {0, EDIT_CENTRAL}, LEGACY_PAIRING, BR_EDR, words);
    }

    static Target attServer() {
        String words = """
                02 17 00, 04 01 00 FF FF, 06 01 00 FF FF 00 28 00 18, 08 01 00 FF FF 2A 2B, 0A 19 00, 0C 16 00 3C 00,
                0E 13 00 16 00, 10 01 00 FF FF 01 28, 12 0B 00 07, 12 14 00 03 00, 12 21 00 00, 16 16 00 00 02 00,
                16 14 00 01 00 00, 18 01, 18 00, 1E, 20 13 00 03 00 16 00, 52 13 00 01, D2 13 00 KEY""".replace("KEY", KEY);
        int[] variants = {0, SMALL_MTU};
        return new ProtocolTarget(
                Layer.frames(cid -> cid == 4), Workloads::attributes, variants, 0, EDIT_CENTRAL | BR_EDR, words);
    }

    static Target attClient() {
        String words = """
                01 08 01 00 0A, 01 0A 13 00 12, 01 12 14 00 05, 01 0C 16 00 0B, 03 00 02, 05 01 FF FF 02 29,
                05 02 14 00 KEY, 07 10 00 FF FF, 09 07 FE FF 10 FF FF F1 FF, 09 06 11 00 20 00 22 00, 0B KEY, 0D,
                11 06 01 00 FF FF 01 18, 13, 17 16 00 00 00, 1B 13 00 01, 1D 08 00 01 00 FF FF, 21 FF 01 00,
                23 13 00 01 00 07 08 00 00 00""".replace("KEY", KEY);
        int[] variants = {0, SMALL_MTU};
        return new ProtocolTarget(
                Layer.frames(cid -> cid == 4), Workloads::attributes, variants, EDIT_CENTRAL, BR_EDR, words);
    }

    static Target smp() {
        String words = """
                01 04 01 2D 10 0F 0F, 01 03 00 01 07 07 07, 02 02 00 05 10 07 07, 03 KEY, 04 KEY, 05 08, 06 KEY,
                07 01 00 00 00 00 00 00 00 00 00, 08 KEY, 09 01 PEER, 0A KEY, 0B 0D, 0C KEY KEY KEY KEY, 0D KEY, 0E 01""".replace("PEER", PEER).replace("KEY", KEY);
        int[] variants = {
            WITH_USER, EDIT_CENTRAL | WITH_USER | PASSKEY, LEGACY_PAIRING | SMALL_MTU, LEGACY_PAIRING | EDIT_CENTRAL
        };
        return new ProtocolTarget(Layer.frames(cid -> cid == 6), Workloads::pairing, variants, 0, BR_EDR, words);
    }

    static Target sdp() {
        String words = """
                01 00 01 00 02 00 03, 02 00 01 00 08 35 03 19 01 00 00 01 00,
                04 00 01 00 0E 00 01 00 00 00 07 35 05 0A 00 00 FF FF 00,
                06 00 01 00 11 35 03 19 10 02 00 09 35 05 0A 00 00 FF FF 02 00 07,
                06 00 01 00 1C 36 00 11 1C KEY 00 FF 35 03 09 00 04 00,
                07 00 01 00 07 00 02 35 08 02 00 02, 07 00 01 00 0B 00 08 35 06 35 04 35 02 35 00 00""".replace("KEY", KEY);
        int[] variants = {0, EDIT_CENTRAL};
        return new ProtocolTarget(Layer.frames(cid -> cid >= 0x40), Workloads::browsing, variants, BR_EDR, 0, words);
    }

    static Target extended() {
        String words = """
                3E 0D 01 20 00 00 PEER REPORT 11 FE FF KEY, 3E 0D 01 00 00 00 PEER REPORT 02 01 06,
                3E 0D 01 40 00 FF PEER REPORT 00, 3E 0D 01 2A 00 02 PEER REPORT 01 09, 3E 0D 01 7B 00 03 PEER REPORT 00,
                3E 0D 02 20 00 00 PEER REPORT 01 02 00 00 00 PEER REPORT 02 01 06, 3E 12 00 01 40 00 00,
                3E 12 00 00 41 00 00, 3E 12 3C 02 00 00 00, 0E 01 3A 20 00 00 00, 0E 01 3B 20 00 00, 0E 01 2A 20 00 00,
                3E 0A 00 41 00 01 02 PEER 01 02 03 04 05 46 06 05 04 03 02 41 28 00 00 00 F4 01 00, 10 00""".replace("REPORT", "03 03 01 04 CE 00 00 00 PEER")
                .replace("PEER", PEER)
                .replace("KEY", KEY);
        int[] variants = {RECOVERY, EDIT_CENTRAL};
        return new ProtocolTarget(
                Layer.events(), Workloads::extended, variants, Session.EXTENDED | LEGACY_PAIRING, BR_EDR, words);
    }

    static Target advertising() {
        String words = """
                02 01 06 02 0A F4 03 19 41 03, 05 03 0F 18 0A 18 05 05 01 02 03 04, 11 07 KEY, 04 09 F0 9F 98, 01 08 00,
                03 16 0F 18 05 20 01 02 03 04, 12 21 KEY 00, 02 FF 31, 02 00 00 PEER 00 CE 04 01 PEER 01 00 7F""".replace("PEER", PEER).replace("KEY", KEY);
        return new ProtocolTarget(Layer.advertisingData(), Workloads::scanning, new int[1], EDIT_CENTRAL, 0, words);
    }
}
