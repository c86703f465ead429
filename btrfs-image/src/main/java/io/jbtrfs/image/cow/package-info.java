/**
 * The copy-on-write writer: trees, back references, space and commits. One thread at a time.
 *
 * <p>Nothing that the last superblock reaches is ever overwritten, so a transaction is abandoned by forgetting it.
 */
@NullMarked
package io.jbtrfs.image.cow;

import org.jspecify.annotations.NullMarked;
