package io.jbtrfs.jobs.config;

import java.io.IOException;
import java.util.List;

/** All that is wrong with a settings file. Nothing was changed. */
public final class ConfigurationException extends IOException {
    private final List<String> problems;

    public ConfigurationException(List<String> problems) {
        super(problems.getFirst());
        this.problems = List.copyOf(problems);
    }

    /** One line each, which starts with the file and the line number. */
    public List<String> problems() {
        return problems;
    }
}
