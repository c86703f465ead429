package io.jbtrfs.kernel.admin;

/** A place in a file that refers to an extent on disk. */
public record ExtentUser(long subvolume, long inode, long offset) {}
