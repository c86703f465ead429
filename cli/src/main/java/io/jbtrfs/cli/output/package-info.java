/** Printing: the console, JSON, progress, and the message and exit code for a failure. */
@NullMarked
package io.jbtrfs.cli.output;

import org.jspecify.annotations.NullMarked;
