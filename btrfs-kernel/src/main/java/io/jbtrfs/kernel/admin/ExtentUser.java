package io.jbtrfs.kernel.admin;

/** An offset in a file that refers to an extent on disk. */
public record ExtentUser(long subvolume, long inode, long offset) {}
