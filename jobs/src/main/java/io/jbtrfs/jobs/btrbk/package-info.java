/** Reads btrbk.conf, and writes the same jobs as TOML. */
@NullMarked
package io.jbtrfs.jobs.btrbk;

import org.jspecify.annotations.NullMarked;
