/** File descriptors, system calls and errno, on byte paths. Every foreign call lives here. */
@NullMarked
package io.jbtrfs.linux;

import org.jspecify.annotations.NullMarked;
