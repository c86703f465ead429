package io.jbtrfs.image.files;

import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;

/** A subvolume's tree as files. It holds changes back, so it must be {@linkplain #settle settled} before a commit. */
public final class FileTree implements AutoCloseable {
    private final Inodes inodes;
    private final Directories directories;
    private final ExtentMap extents;
    private final ExtentWriter writer;
    private final Names names;
    private final FileData data;
    private final InodeAttributes attributes;

    /** In a draft, the top directory keeps the times that it was last given. */
    public FileTree(Transaction transaction, Tree tree, Timestamp now, boolean isDraft, boolean compress) {
        inodes = new Inodes(transaction, tree, now, isDraft);
        directories = new Directories(transaction, tree, inodes);
        extents = new ExtentMap(transaction, tree);
        writer = new ExtentWriter(transaction, extents, compress);
        names = new Names(inodes, directories, extents);
        data = new FileData(transaction, inodes, extents, writer);
        attributes = new InodeAttributes(transaction, tree);
    }

    public Names names() {
        return names;
    }

    public FileData data() {
        return data;
    }

    public InodeAttributes attributes() {
        return attributes;
    }

    Inodes inodes() {
        return inodes;
    }

    Directories directories() {
        return directories;
    }

    /** Must come between a write and any change but another write. */
    public void finishWriting() throws IOException {
        writer.finish(true);
    }

    /** Keeps memory bounded. Call it between changes. */
    public void relieve() throws IOException {
        if (inodes.isFull()) {
            settle();
        }
    }

    /** Puts all changes into the tree. */
    public void settle() throws IOException {
        writer.finish(true);
        inodes.flush();
    }

    @Override
    public void close() {
        try (extents) {
            writer.close();
        }
    }
}
