package dev.airocbridge.security.internal.bonds;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.airocbridge.store.AtomicFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;

/** An exclusive lock, among threads and processes, for replacing a file that only its owner can read. */
final class PrivateFile implements AutoCloseable {
    /** A file lock belongs to the process, so threads must take turns before they ask for it. */
    private static final ReentrantLock IN_PROCESS = new ReentrantLock();

    private final Path file;

    private final boolean posix;
    private final FileChannel lock;

    private PrivateFile(Path path) throws IOException {
        file = Files.exists(path) ? path.toRealPath() : path; // so that a symbolic link is not replaced
        Path directory = Objects.requireNonNull(file.getParent());
        posix = AtomicFile.isPosix(file);
        if (!Files.isDirectory(directory)) {
            Files.createDirectories(directory, mode("rwx------"));
        }
        lock = FileChannel.open(sibling(".lock"), Set.of(CREATE, WRITE), mode("rw-------"));
        try {
            lock.lock();
        } catch (IOException | RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    /** Waits until the lock is free. The system frees the lock of a process that dies. */
    static PrivateFile lock(Path absolute) throws IOException {
        IN_PROCESS.lock();
        try {
            return new PrivateFile(absolute);
        } catch (IOException | RuntimeException e) {
            IN_PROCESS.unlock();
            throw e;
        }
    }

    /** Replaces the file. After a crash at any point, the file has its old contents or the new. */
    void replace(byte[] contents) throws IOException {
        Path temporary = sibling(".new");
        Files.deleteIfExists(temporary);
        Files.createFile(temporary, mode("rw-------"));
        restrictAcl(temporary);
        AtomicFile.replace(file, temporary, contents);
    }

    @Override
    public void close() throws IOException {
        try {
            lock.close();
        } finally {
            IN_PROCESS.unlock();
        }
    }

    private Path sibling(String suffix) {
        return file.resolveSibling(file.getFileName() + suffix);
    }

    private FileAttribute<?>[] mode(String permissions) {
        return posix
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
                }
                : new FileAttribute<?>[0];
    }

    private void restrictAcl(Path path) throws IOException {
        AclFileAttributeView acl = posix ? null : Files.getFileAttributeView(path, AclFileAttributeView.class);
        if (acl != null) {
            acl.setAcl(List.of(AclEntry.newBuilder()
                    .setType(AclEntryType.ALLOW)
                    .setPrincipal(acl.getOwner())
                    .setPermissions(EnumSet.allOf(AclEntryPermission.class))
                    .build()));
        }
    }
}
