/** What the build runs to lay out an installation. No command uses it. */
@NullMarked
package io.jbtrfs.cli.install;

import org.jspecify.annotations.NullMarked;
