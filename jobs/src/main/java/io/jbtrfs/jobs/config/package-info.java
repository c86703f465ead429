/** The jobs file, read and checked. docs/configuration.md is the reference. */
@NullMarked
package io.jbtrfs.jobs.config;

import org.jspecify.annotations.NullMarked;
