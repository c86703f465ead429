/** What the groups of commands share: their base class, common options, and the factory of endpoints. */
@NullMarked
package io.jbtrfs.cli.command;

import org.jspecify.annotations.NullMarked;
