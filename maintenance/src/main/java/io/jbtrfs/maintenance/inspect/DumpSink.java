package io.jbtrfs.maintenance.inspect;

import java.io.IOException;

/** Receives the parts of a dump, one by one. */
public interface DumpSink {
    /** The kind is a word such as leaf or item. The text of all pieces, in order, is the dump. */
    void accept(String kind, Description piece) throws IOException;

    /** A piece cannot be read. The dump goes on. */
    void damaged(IOException failure);
}
