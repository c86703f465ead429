/** The ioctls for a filesystem as a whole: devices, scrub and quotas. */
@NullMarked
package io.jbtrfs.kernel.admin;

import org.jspecify.annotations.NullMarked;
