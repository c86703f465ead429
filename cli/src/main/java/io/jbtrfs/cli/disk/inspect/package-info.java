/** The inspect-internal commands, which show a filesystem's own structures. */
@NullMarked
package io.jbtrfs.cli.disk.inspect;

import org.jspecify.annotations.NullMarked;
