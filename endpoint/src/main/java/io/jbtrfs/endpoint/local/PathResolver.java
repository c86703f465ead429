package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.Optional;

/** Turns paths into open locations: freely for this machine's own user, or under confinement for a client. */
public interface PathResolver {
    enum Use {
        /** Also opens a directory that an image lacks, to tell its free space. */
        LIST,
        READ,
        CHANGE,
        /** Also makes a directory that an image lacks. */
        RECEIVE;

        public boolean writes() {
            return this == CHANGE || this == RECEIVE;
        }
    }

    /** Empty if the path runs into an image that has no such directory. */
    Optional<OpenLocation> open(HostPath path, Use use) throws IOException;

    /** A directory on a mounted filesystem. */
    default Fd openMounted(HostPath path) throws IOException {
        try {
            return Fd.open(path, Open.READ | Open.DIRECTORY);
        } catch (ErrnoException e) {
            if (!e.is(Errno.ENOENT)) {
                throw e;
            }
            Misnamings.requireNoHost(path, location -> "for another machine, write '" + location + "'");
            throw missing(path);
        }
    }

    static MissingLocationException missing(HostPath path) {
        return new MissingLocationException("'" + path + "' does not exist; create it, or mount its disk");
    }
}
