package io.jbtrfs.endpoint.local;

import io.jbtrfs.image.Image;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.Optional;

/** A path that runs into a file or block device that holds a btrfs: that image, and the rest from its top level. */
public record ImagePath(HostPath image, BytePath inside) {
    /** Empty for every other path, also for one that leads nowhere. */
    public static Optional<ImagePath> of(HostPath path) throws IOException {
        Bytes bytes = path.bytes();
        int end = bytes.length();
        try {
            while (end > 0 && !exists(bytes.slice(0, end))) {
                end = bytes.slice(0, end).lastIndexOf('/');
            }
        } catch (ErrnoException _) {
            // It is missing or closed to us, which whoever opens it will say.
            return Optional.empty();
        }
        HostPath image = new HostPath(bytes.slice(0, Math.max(0, end)));
        if (end <= 0 || !Image.looksLikeBtrfs(image)) {
            return Optional.empty();
        }
        return Optional.of(new ImagePath(image, normalise(bytes.slice(end, bytes.length()), path)));
    }

    /** False if it goes on below something that is no directory. */
    private static boolean exists(Bytes path) throws IOException {
        try {
            Stat.of(new HostPath(path));
            return true;
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOTDIR)) {
                return false;
            }
            throw e;
        }
    }

    /** No symlink in an image is followed, so ".." can be resolved without looking. */
    private static BytePath normalise(Bytes rest, HostPath whole) throws IOException {
        BytePath path = BytePath.TOP;
        for (int from = 0, to; from < rest.length(); from = to + 1) {
            int slash = rest.indexOf('/', from);
            to = slash < 0 ? rest.length() : slash;
            Bytes name = rest.slice(from, to);
            if (name.equals(Bytes.of(".."))) {
                if (path.isTop()) {
                    throw new IOException("'" + whole + "' leads out of its image");
                }
                path = path.parent();
            } else if (!name.isEmpty() && !name.equals(Bytes.of("."))) {
                path = path.resolve(Name.parse(name));
            }
        }
        return path;
    }
}
