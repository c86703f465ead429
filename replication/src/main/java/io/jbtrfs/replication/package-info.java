/** Copies and compares snapshots between two endpoints, whatever and wherever they are. */
@NullMarked
package io.jbtrfs.replication;

import org.jspecify.annotations.NullMarked;
