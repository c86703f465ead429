package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;

/**
 * What one client may reach.
 *
 * @param root the server's --root, which may be reached through symlinks
 * @param below the client's own part of it, which may not
 */
record Grant(HostPath root, BytePath below, Access access) {
    private static final int MAX_PATH_LENGTH = 4096;

    /** An absolute path without its leading slash, its empty names and its dots. */
    static BytePath normalize(HostPath path) throws IOException {
        Bytes bytes = path.bytes();
        if (bytes.length() > MAX_PATH_LENGTH) {
            throw new RefusedException("a path has " + bytes.length() + " bytes, and the limit is " + MAX_PATH_LENGTH);
        }
        if (!path.isAbsolute()) {
            throw new RefusedException("'" + path + "' is not an absolute path");
        }
        BytePath normal = BytePath.TOP;
        for (String name : bytes.toLosslessText().split("/", -1)) {
            if (name.equals("..")) {
                throw new RefusedException("'" + path + "' has '..' in it; give the path without");
            }
            if (!name.isEmpty() && !name.equals(".")) {
                normal = normal.resolve(Name.parse(Bytes.of(name)));
            }
        }
        return normal;
    }

    /** A relative path counts from the root. */
    static HostPath resolve(HostPath root, HostPath path) {
        return path.isAbsolute()
                ? path
                : new HostPath(root.bytes().concat(Bytes.of("/")).concat(path.bytes()));
    }

    HostPath path() {
        return root.resolve(below);
    }

    boolean covers(HostPath path) throws IOException {
        return normalize(path).isWithin(normalize(path()));
    }

    /** The way to a path from the root. */
    BytePath locate(HostPath path) throws IOException {
        if (!covers(path)) {
            throw new RefusedException(
                    "'" + path + "' is outside '" + path() + "', which is all that this client may reach");
        }
        return normalize(path).relativeTo(normalize(root));
    }
}
