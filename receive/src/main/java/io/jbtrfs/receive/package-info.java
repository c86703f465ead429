/** Commands in, a published subvolume out. {@link io.jbtrfs.receive.Receiver} is the way in. */
@NullMarked
package io.jbtrfs.receive;

import org.jspecify.annotations.NullMarked;
