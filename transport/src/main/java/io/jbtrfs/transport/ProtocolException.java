package io.jbtrfs.transport;

import java.io.IOException;

/** The far side sent what the protocol does not allow. Trying again would not help. */
final class ProtocolException extends IOException {
    ProtocolException(String what) {
        super("the other side broke the protocol: it sent " + what);
    }
}
