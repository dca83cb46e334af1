package dev.airocbridge.security.internal.bonds;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.Key;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The store of {@link BondStore#file}. Each change reads, alters and replaces the whole file under a lock. */
public final class FileBondStore implements BondStore {
    static final int MAX_BYTES = 4 << 20;

    private final Path file;

    public FileBondStore(Path file) {
        this.file = file.toAbsolutePath();
    }

    /** Reads every bond. This needs no lock, since the file is replaced atomically. */
    @Override
    public List<Bond> bonds() {
        return read().bonds();
    }

    @Override
    public Optional<Bond> update(Address local, Address peer, UnaryOperator<Optional<Bond>> change) {
        return edit(table -> table.update(local, peer, change));
    }

    @Override
    public Key identityKey(Address local, Key candidate) {
        Key stored = read().identityKeys().get(local);
        return stored != null ? stored : edit(table -> table.identityKey(local, candidate));
    }

    private <T> T edit(Function<BondTable, T> change) {
        try (PrivateFile locked = PrivateFile.lock(file)) {
            BondTable table = read();
            int before = table.changes();
            T result = change.apply(table);
            if (table.changes() != before) {
                byte[] json = BondJson.write(table);
                if (json.length > MAX_BYTES) {
                    throw new BadFileException(file + " would grow beyond 4 MiB; forget some bonds");
                }
                locked.replace(json);
            }
            return result;
        } catch (IOException e) {
            throw new BadFileException("cannot save bonds in " + file + ": " + e, e);
        }
    }

    private BondTable read() {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new BadFileException("cannot read bonds from " + file + ": it is not a file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] json = in.readNBytes(MAX_BYTES + 1);
            if (json.length > MAX_BYTES) {
                throw new IllegalArgumentException("it is larger than 4 MiB");
            }
            return BondJson.read(json);
        } catch (NoSuchFileException e) {
            return new BondTable();
        } catch (IOException e) {
            throw new BadFileException("cannot read bonds from " + file + ": " + e, e);
        } catch (IllegalArgumentException e) {
            throw new BadFileException("the bond file " + file + " cannot be used: " + e.getMessage()
                    + ". It was left as it is; repair it, or move it away and pair again");
        }
    }
}
