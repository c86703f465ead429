package io.jbtrfs.kernel;

/** A place in a file that refers to an extent on disk. */
public record ExtentUser(long subvolume, long inode, long offset) {}
