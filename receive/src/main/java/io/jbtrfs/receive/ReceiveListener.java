package io.jbtrfs.receive;

import io.jbtrfs.model.Identity;
import io.jbtrfs.stream.Command;
import java.io.IOException;

/** Hears how a receive goes, on the receiving thread. */
public interface ReceiveListener {
    /** A subvolume is about to begin. Throwing refuses it. */
    default void started(Identity identity) throws IOException {}

    default void applying(Command command) {}

    /** A command failed, and the receive goes on. */
    default void tolerated(IOException error) {}

    default void published(Identity identity, Omissions omissions) {}
}
