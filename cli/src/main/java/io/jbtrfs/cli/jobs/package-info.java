/** The commands for jobs and retention: run, status, prune and import-btrbk. */
@NullMarked
package io.jbtrfs.cli.jobs;

import org.jspecify.annotations.NullMarked;
