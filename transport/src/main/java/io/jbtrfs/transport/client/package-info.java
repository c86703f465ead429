/** The endpoint on another machine, reached over ssh or TLS. */
@NullMarked
package io.jbtrfs.transport.client;

import org.jspecify.annotations.NullMarked;
