package io.jbtrfs.send;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.DirectoryPaths;
import io.jbtrfs.model.Link;
import java.io.IOException;
import java.util.Objects;

/** Gives the paths that a stream's commands carry, and refuses those that do not fit into one. */
final class StreamPaths extends DirectoryPaths {
    interface Links {
        Link of(long directory) throws IOException;
    }

    private final Links links;

    StreamPaths(Links links) {
        this.links = links;
    }

    BytePath of(Link link) throws IOException {
        return resolve(ofDirectory(link.directory()), link.name());
    }

    BytePath ofDirectory(long directory) throws IOException {
        return Objects.requireNonNull(find(directory));
    }

    @Override
    protected Link linkOf(long directory) throws IOException {
        return links.of(directory);
    }

    @Override
    protected IOException tooDeep(long directory) {
        return new DamagedException("directory " + directory + " lies inside itself, or deeper than a stream can say");
    }

    @Override
    protected IOException tooLong(BytePath path) {
        return new IOException("the path '" + path.bytes().slice(0, 100) + "...' is longer than the "
                + BytePath.MAX_LENGTH + " bytes that a stream can hold; shorten it and take a new snapshot");
    }
}
