/**
 * Implements {@link io.jbtrfs.model.Draft} on a mounted filesystem: it builds a subvolume or directory under a hidden
 * name, and then publishes or removes it.
 */
@NullMarked
package io.jbtrfs.kernel.draft;

import org.jspecify.annotations.NullMarked;
