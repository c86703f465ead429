package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Liveness;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.send.SnapshotPaths;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Hashes every path of a snapshot, as docs/protocol.md defines it. It goes in inode order, which is the fast one; a
 * bucket is a sum, so the order does not show.
 */
final class Digester {
    public interface Sink {
        void accept(PathDigest digest) throws IOException;
    }

    private final Snapshot snapshot;
    private final DigestScope scope;
    private final Liveness liveness;
    private final MessageDigest sha = Digests.sha256();
    private final ByteBuffer word = ByteBuffer.allocate(Long.BYTES);

    Digester(Snapshot snapshot, DigestScope scope, Liveness liveness) {
        this.snapshot = snapshot;
        this.scope = scope;
        this.liveness = liveness;
    }

    TreeDigest tree() throws IOException {
        long[] counts = new long[TreeDigest.BUCKETS];
        byte[][] sums = new byte[TreeDigest.BUCKETS][Digests.SHA256_SIZE];
        paths(_ -> true, digest -> {
            int bucket = bucketOf(digest.path());
            add(digest.path().bytes());
            add(digest.aspects());
            accumulate(sums[bucket], sha.digest());
            counts[bucket]++;
        });
        return new TreeDigest(IntStream.range(0, TreeDigest.BUCKETS)
                .mapToObj(i -> new TreeDigest.Bucket(counts[i], Bytes.copyOf(sums[i])))
                .toList());
    }

    void paths(IntPredicate buckets, Sink sink) throws IOException {
        ItemCursor cursor = snapshot.items();
        SnapshotPaths directories = new SnapshotPaths(snapshot);
        try (ContentHasher contents = new ContentHasher(snapshot, liveness)) {
            for (long number = ObjectId.TOP_DIRECTORY; cursor.seek(number, 0, 0) && cursor.objectId() > 0; number++) {
                number = cursor.objectId();
                liveness.require();
                Inode inode = Inode.find(cursor, number).orElse(null);
                if (inode == null) {
                    continue;
                }
                List<BytePath> paths = pathsOf(inode, directories);
                List<BytePath> wanted = paths.stream()
                        .filter(path -> buckets.test(bucketOf(path)))
                        .toList();
                if (!wanted.isEmpty()) {
                    Bytes aspects = aspects(inode, paths, contentsOf(inode, cursor, contents));
                    for (BytePath path : wanted) {
                        sink.accept(new PathDigest(path, aspects));
                    }
                }
            }
        }
        snapshot.requireUnchanged();
    }

    private static List<BytePath> pathsOf(Inode inode, SnapshotPaths directories) throws IOException {
        if (inode.number() == ObjectId.TOP_DIRECTORY) {
            return List.of(BytePath.TOP);
        }
        List<BytePath> paths = new ArrayList<>(inode.links().size());
        for (Link name : inode.links()) {
            paths.add(directories.of(name));
        }
        if (inode.isDirectory()) {
            directories.note(inode);
        }
        Collections.sort(paths);
        return paths;
    }

    /** A receiver that leaves out devices puts empty files in their place. */
    private FileType typeOf(InodeItem item) {
        return scope.exclusions().noOwner() && item.type().isDevice() ? FileType.REGULAR : item.type();
    }

    private Bytes contentsOf(Inode inode, ItemCursor cursor, ContentHasher contents) throws IOException {
        InodeItem item = inode.item();
        return switch (typeOf(item)) {
            case REGULAR -> Bytes.copyOf(contents.hash(cursor, inode.number(), item.size()));
            case SYMLINK -> inode.readTarget(cursor);
            case BLOCK_DEVICE, CHARACTER_DEVICE ->
                Bytes.of(item.device().major() + ":" + item.device().minor());
            case DIRECTORY, FIFO, SOCKET -> Bytes.EMPTY;
        };
    }

    private Bytes aspects(Inode inode, List<BytePath> paths, Bytes contents) {
        InodeItem item = inode.item();
        boolean noOwner = scope.exclusions().noOwner();
        ByteBuffer all = ByteBuffer.allocate(PathDigest.SIZE);
        for (PathDigest.Aspect aspect : PathDigest.Aspect.values()) {
            switch (aspect) {
                case TYPE -> add(typeOf(item).modeBits());
                case CONTENTS -> add(contents);
                case MODE -> add(item.type() == FileType.SYMLINK ? 0 : item.permissions());
                case OWNER -> add(noOwner ? 0 : item.uid(), noOwner ? 0 : item.gid());
                case MTIME -> add(item.mtime().seconds(), item.mtime().nanos());
                case XATTRS ->
                    inode.xattrs().forEach((name, value) -> {
                        if (!scope.exclusions().excludesXattr(name)) {
                            add(name);
                            add(value);
                        }
                    });
                case LINKS -> paths.forEach(path -> add(path.bytes()));
                case FLAGS -> add(scope.fileFlags() ? replicatedFlags(inode) & ~(noOwner ? InodeFlags.LOCKS : 0) : 0);
            }
            all.put(sha.digest(), 0, PathDigest.ASPECT_SIZE);
        }
        return Bytes.copyOf(all.array());
    }

    /** Only those that a receiver can set. */
    private static long replicatedFlags(Inode inode) {
        long flags = inode.item().flags() & InodeFlags.REPLICATED;
        if (inode.number() == ObjectId.TOP_DIRECTORY) {
            return flags & ~InodeFlags.LOCKS;
        }
        return inode.isDirectory() || inode.item().type() == FileType.REGULAR ? flags : 0;
    }

    private int bucketOf(BytePath path) {
        return ByteBuffer.wrap(sha.digest(path.bytes().toArray())).getChar() % TreeDigest.BUCKETS;
    }

    private void add(long... numbers) {
        for (long number : numbers) {
            sha.update(word.putLong(0, number).array());
        }
    }

    private void add(Bytes bytes) {
        add(bytes.length());
        sha.update(bytes.toArray());
    }

    /** Big-endian addition that wraps. */
    private static void accumulate(byte[] sum, byte[] term) {
        int carry = 0;
        for (int i = sum.length - 1; i >= 0; i--) {
            carry += Byte.toUnsignedInt(sum[i]) + Byte.toUnsignedInt(term[i]);
            sum[i] = (byte) carry;
            carry >>= Byte.SIZE;
        }
    }
}
