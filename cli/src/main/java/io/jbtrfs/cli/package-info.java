/** The program and its table of commands. Only this module prints, or turns an exception into an exit code. */
@NullMarked
package io.jbtrfs.cli;

import org.jspecify.annotations.NullMarked;
