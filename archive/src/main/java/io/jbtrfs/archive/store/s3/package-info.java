/** The store in an S3 bucket. */
@NullMarked
package io.jbtrfs.archive.store.s3;

import org.jspecify.annotations.NullMarked;
