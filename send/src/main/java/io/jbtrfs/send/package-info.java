/** Two snapshots in, commands out. {@link io.jbtrfs.send.SendPlan} is the way in. */
@NullMarked
package io.jbtrfs.send;

import org.jspecify.annotations.NullMarked;
