package io.jbtrfs.stream;

import java.io.IOException;

/** The next stage of a conversion. A command's data is only lent for the call. */
interface CommandSink {
    void accept(Command command) throws IOException;
}
