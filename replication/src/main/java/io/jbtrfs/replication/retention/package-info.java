/** Snapshot names and retention, as btrbk has them, and the rules that make pruning safe. No I/O, and no clock. */
@NullMarked
package io.jbtrfs.replication.retention;

import org.jspecify.annotations.NullMarked;
