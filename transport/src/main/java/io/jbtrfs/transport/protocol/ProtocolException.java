package io.jbtrfs.transport.protocol;

import java.io.IOException;

/** The far side sent what the protocol does not allow. Trying again would not help. */
public final class ProtocolException extends IOException {
    public ProtocolException(String what) {
        super("the other side broke the protocol: it sent " + what);
    }
}
