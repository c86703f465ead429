/** The endpoint on this machine: a directory on a mounted btrfs or in an image, or a plain one. */
@NullMarked
package io.jbtrfs.endpoint.local;

import org.jspecify.annotations.NullMarked;
