/** Wraps the ioctls that act on a filesystem as a whole: devices, scrub, quotas and the users of an address. */
@NullMarked
package io.jbtrfs.kernel.admin;

import org.jspecify.annotations.NullMarked;
