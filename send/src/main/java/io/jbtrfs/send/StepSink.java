package io.jbtrfs.send;

import io.jbtrfs.stream.Command;
import java.io.IOException;

/** Takes a stream's steps in order. */
interface StepSink {
    void add(Step step) throws IOException;

    default void add(Command command) throws IOException {
        add(new Step.Ready(command));
    }

    /** Says that the steps so far end at a position among the files. */
    void reached(long inode, long offset) throws IOException;

    /** Says that the steps so far end after this many steps of the name plan. */
    default void named(long steps) throws IOException {}
}
