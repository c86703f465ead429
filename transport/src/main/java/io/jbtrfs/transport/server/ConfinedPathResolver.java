package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.local.ImageDirectory;
import io.jbtrfs.endpoint.local.MountedDirectory;
import io.jbtrfs.endpoint.local.OpenLocation;
import io.jbtrfs.endpoint.local.PathResolver;
import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Opens a client's paths name by name from descriptors, so that none leads out of its grant. */
record ConfinedPathResolver(Grant grant) implements PathResolver {
    /** Short, because a client hears nothing while the server waits. It is told why, and tries again. */
    private static final ImageOptions IMAGES = ImageOptions.READ.withLockTimeout(Duration.ofMinutes(2));

    /** Where a walk ended: at a directory, or at a file with the rest of the path inside it. */
    private record Reached(Fd fd, @Nullable Entry file, HostPath path, BytePath rest) {}

    static void requireRoot(HostPath root) throws IOException {
        try (Cleanup walked = new Cleanup()) {
            new ConfinedPathResolver(new Grant(root, BytePath.TOP, Access.FULL)).walk(root, walked);
        }
    }

    @Override
    public Optional<OpenLocation> open(HostPath path, Use use) throws IOException {
        try (Cleanup walked = new Cleanup()) {
            Reached reached = walk(path, walked);
            boolean mayClimb = !grant.locate(path).equals(grant.below());
            if (reached.file() == null) {
                return Optional.of(MountedDirectory.open(reached.fd(), path, mayClimb));
            }
            if (isInsideSnapshot(reached.file().directory(), path)) {
                throw new RefusedException(
                        "'" + reached.path() + "' lies inside a snapshot, so it is never opened as an image");
            }
            Image image = openImage(reached, use);
            try {
                requireOutsideSnapshots(image, reached.rest(), path);
            } catch (IOException e) {
                Cleanup.after(e, image);
                throw e;
            }
            return ImageDirectory.open(image, reached.rest(), use, mayClimb);
        }
    }

    private static Image openImage(Reached reached, Use use) throws IOException {
        FileType type = reached.fd().stat().type();
        if (type != FileType.REGULAR && type != FileType.BLOCK_DEVICE) {
            throw ImageDirectory.notAnImage(reached.path());
        }
        try (Cleanup cleanup = new Cleanup()) {
            // The very file that the walk found, whatever has its name by now.
            Fd file = cleanup.add(reached.fd().reopen(use.writes() ? Open.READ_WRITE : Open.READ));
            if (!Image.looksLikeBtrfs(file, reached.path())) {
                throw ImageDirectory.notAnImage(reached.path());
            }
            cleanup.cancel();
            return Image.open(file, reached.path(), IMAGES.withWritable(use.writes()));
        } catch (ErrnoException e) {
            throw e.during("open '" + reached.path() + "'");
        }
    }

    private void requireOutsideSnapshots(Image image, BytePath inside, HostPath path) throws IOException {
        if (grant.access().mayRead()) {
            return;
        }
        BytePath above = BytePath.TOP;
        for (Name name : inside.parent().names()) {
            above = above.resolve(name);
            if (image.subvolumeAt(above).filter(Subvolume::readOnly).isPresent()) {
                throw insideSnapshot(path);
            }
        }
    }

    @Override
    public Fd openMounted(HostPath path) throws IOException {
        try (Cleanup walked = new Cleanup()) {
            Reached reached = walk(path, walked);
            if (reached.file() != null) {
                throw new IOException("'" + path + "' is not a directory on a mounted filesystem");
            }
            return reached.fd().reopenDirectory();
        }
    }

    private Reached walk(HostPath path, Cleanup walked) throws IOException {
        BytePath root = Grant.normalize(grant.root());
        BytePath own = root.resolve(grant.below());
        BytePath whole = root.resolve(grant.locate(path));
        List<Name> names = whole.names();
        if (names.stream().anyMatch(Name::isReserved)) {
            throw new RefusedException("'" + path + "' has a name that is reserved for work in progress");
        }
        HostPath slash = HostPath.of("/");
        Fd directory = walked.add(Fd.open(slash, Open.PATH | Open.DIRECTORY));
        BytePath done = BytePath.TOP;
        try {
            for (Name name : names) {
                // Whether a name exists in a backup is more than such a client may learn.
                if (!grant.access().mayRead() && done.isWithin(own) && !done.isTop() && isSnapshot(directory, path)) {
                    throw insideSnapshot(path);
                }
                done = done.resolve(name);
                HostPath here = slash.resolve(done);
                Entry entry = directory.entry(name);
                Fd next = walked.add(entry.open(Open.PATH));
                if (next.stat().type() == FileType.SYMLINK) {
                    // The owner's links may lead to the root, and a client that may go anywhere cannot be led astray.
                    if (!(root.isWithin(done) || (own.isTop() && !isInsideSnapshot(directory, path)))) {
                        throw new RefusedException("'" + here + "' is a symlink, which the server does not follow");
                    }
                    next = walked.add(Fd.open(here, Open.PATH));
                }
                if (next.stat().type() != FileType.DIRECTORY) {
                    return new Reached(next, entry, here, whole.relativeTo(done));
                }
                directory = next;
            }
        } catch (ErrnoException e) {
            throw e.is(Errno.ENOENT) ? PathResolver.missing(path) : e.during("open '" + path + "'");
        }
        return new Reached(directory, null, path, BytePath.TOP);
    }

    private static RefusedException insideSnapshot(HostPath path) {
        return new RefusedException(
                "'" + path + "' lies inside a snapshot, where a client with append access may not look");
    }

    private static boolean isInsideSnapshot(Fd directory, HostPath path) throws IOException {
        try (Cleanup climbed = new Cleanup()) {
            for (Fd at = directory; !isSnapshot(at, path); ) {
                Fd above = climbed.add(at.locateParent());
                if (at.stat().isMountRoot() || above.stat().isSameFile(at.stat())) {
                    return false;
                }
                at = above;
            }
            return true;
        }
    }

    /** A client can make both kinds: it receives one, and takes the other of that. */
    private static boolean isSnapshot(Fd located, HostPath path) throws IOException {
        if (located.stat().inode() != ObjectId.TOP_DIRECTORY || !Subvolumes.isOnBtrfs(located)) {
            return false;
        }
        try (Fd top = located.reopenDirectory()) {
            return Subvolumes.describe(top, path)
                    .filter(found -> found.readOnly() || found.receipt() != null)
                    .isPresent();
        }
    }
}
