package io.jbtrfs.linux;

import java.io.IOException;

/**
 * Holds all that differs between the processors that jbtrfs runs on. The two agree on ioctl numbers, errno, byte order
 * and every struct that is used here; that is why files are examined with statx(2), and never with stat(2).
 */
public enum Architecture {
    X86_64(0x4000, 0x10000, 0x20000, 251),
    AARCH64(0x10000, 0x4000, 0x8000, 30);

    private static final String NAME = System.getProperty("os.arch");

    /** Means nothing unless {@link #requireSupported} passes. */
    public static final Architecture CURRENT = NAME.equals("aarch64") ? AARCH64 : X86_64;

    final int openDirect;
    final int openDirectory;
    final int openNoFollow;
    final int ioPrioritySetCall;

    Architecture(int openDirect, int openDirectory, int openNoFollow, int ioPrioritySetCall) {
        this.openDirect = openDirect;
        this.openDirectory = openDirectory;
        this.openNoFollow = openNoFollow;
        this.ioPrioritySetCall = ioPrioritySetCall;
    }

    /** On another processor these numbers mean other things: an open that must not follow a symlink might follow it. */
    public static void requireSupported() throws IOException {
        if (!NAME.equals("amd64") && !NAME.equals("aarch64")) {
            throw new IOException("jbtrfs runs on x86-64 and aarch64, and this is " + NAME);
        }
    }
}
