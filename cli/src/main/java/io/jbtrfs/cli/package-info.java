/** The commands. Only this package prints, or turns an exception into a message and an exit code. */
@NullMarked
package io.jbtrfs.cli;

import org.jspecify.annotations.NullMarked;
