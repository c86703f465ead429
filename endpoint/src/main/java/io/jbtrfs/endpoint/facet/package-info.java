/** What only some endpoints can do, and the results of it. */
@NullMarked
package io.jbtrfs.endpoint.facet;

import org.jspecify.annotations.NullMarked;
