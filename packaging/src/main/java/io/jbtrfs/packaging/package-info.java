/** What bin/package runs. None of it is in the packages. */
@NullMarked
package io.jbtrfs.packaging;

import org.jspecify.annotations.NullMarked;
