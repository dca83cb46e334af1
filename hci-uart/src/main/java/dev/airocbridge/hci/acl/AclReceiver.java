package dev.airocbridge.hci.acl;

/** Takes a link's incoming ACL fragments on the stack's thread. The bytes are borrowed until the call returns. */
public interface AclReceiver {
    void onFragment(boolean first, byte[] bytes, int offset, int length);
}
