/** Parses what people type: sizes, durations, shell words, text files and near spellings. */
@NullMarked
package io.jbtrfs.settings;

import org.jspecify.annotations.NullMarked;
