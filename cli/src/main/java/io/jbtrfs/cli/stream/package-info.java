/** The commands that make and read streams: send, receive, diff and stream. */
@NullMarked
package io.jbtrfs.cli.stream;

import org.jspecify.annotations.NullMarked;
