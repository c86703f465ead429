/** Where snapshots are, and the options with which to reach them. */
@NullMarked
package io.jbtrfs.endpoint.location;

import org.jspecify.annotations.NullMarked;
