/**
 * Makes system calls, on byte paths, and reads what the kernel says of the machine's devices. Every foreign call is
 * made here.
 */
@NullMarked
package io.jbtrfs.linux;

import org.jspecify.annotations.NullMarked;
