/** The commands that work on locations: replicate, list, verify, serve and keygen. */
@NullMarked
package io.jbtrfs.cli.replicate;

import org.jspecify.annotations.NullMarked;
