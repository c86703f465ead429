package io.jbtrfs.archive.store;

import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.UUID;

/** Writes under a hidden name, and renames. The file's lock tells others that its writer is alive. */
final class FileUpload implements Store.Upload {
    private static final Bytes PREFIX = Name.reserved("upload-").bytes();

    private final Fd directory;
    private final Entry temporary;
    private final Entry target;
    private final Fd file;
    private final String described;
    private long size;
    private boolean renamed;

    private FileUpload(Fd directory, Entry temporary, Name name, Fd file, String described) {
        this.directory = directory;
        this.temporary = temporary;
        this.target = directory.entry(name);
        this.file = file;
        this.described = described;
    }

    /** It takes over the directory's descriptor. */
    static FileUpload begin(Fd directory, Name name, String described) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            cleanup.add(directory);
            while (true) {
                Entry temporary = directory.entry(Name.of(PREFIX.toLosslessText() + UUID.randomUUID()));
                Fd file = temporary.createFile();
                try (Cleanup attempt = new Cleanup()) {
                    attempt.add(file);
                    // Until it is locked, another run's sweep may take it for abandoned.
                    if (file.tryLock(true) && temporary.statIfExists().isPresent()) {
                        attempt.cancel();
                        cleanup.cancel();
                        return new FileUpload(directory, temporary, name, file, described);
                    }
                }
            }
        } catch (ErrnoException e) {
            throw e.during("create " + described);
        }
    }

    static boolean isTemporary(Name name) {
        return name.bytes().startsWith(PREFIX);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            file.writeAt(ByteBuffer.wrap(bytes, offset, length), size);
            size += length;
        } catch (ErrnoException e) {
            throw e.during("write " + described);
        }
    }

    @Override
    public boolean commit() throws IOException {
        try {
            file.sync();
            renamed = renameUnlessTaken();
            directory.syncDirectory();
            return renamed;
        } catch (ErrnoException e) {
            throw e.during("write " + described);
        }
    }

    private boolean renameUnlessTaken() throws IOException {
        try {
            temporary.renameTo(target);
            return true;
        } catch (ErrnoException e) {
            if (e.is(Errno.EEXIST)) {
                return false;
            }
            if (!e.is(Errno.EINVAL, Errno.ENOSYS, Errno.EOPNOTSUPP)) {
                throw e;
            }
        }
        // NFS and most of FUSE cannot refuse to replace in a rename.
        if (target.statIfExists().isPresent()) {
            return false;
        }
        temporary.renameOver(target);
        return true;
    }

    @Override
    public boolean isInPlace() throws IOException {
        return renamed && target.statIfExists().filter(file.stat()::isSameFile).isPresent();
    }

    @Override
    public void close() throws IOException {
        try (directory;
                file) {
            if (!renamed) {
                temporary.unlink();
            }
        }
    }
}
