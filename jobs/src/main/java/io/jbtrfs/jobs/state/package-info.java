/** What runs remember from one to the next, and the file that holds it. */
@NullMarked
package io.jbtrfs.jobs.state;

import org.jspecify.annotations.NullMarked;
