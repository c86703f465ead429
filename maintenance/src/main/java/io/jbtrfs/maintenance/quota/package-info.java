/** Reads quota groups, and measures the space that belongs to one snapshot alone. */
@NullMarked
package io.jbtrfs.maintenance.quota;

import org.jspecify.annotations.NullMarked;
