package io.jbtrfs.receive;

/**
 * What a replica lacks because the options said so.
 *
 * @param owners the changes of owner that were skipped
 * @param devices the device nodes that became empty files
 * @param privileged the xattrs and flags that only root can set
 * @param xattrs those that matched a pattern
 */
public record Omissions(long owners, long devices, long privileged, long xattrs) {}
