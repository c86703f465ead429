package io.jbtrfs.jobs.config;

import java.time.Duration;
import java.util.List;

/** The commands around a job or a target, as argument lists. An empty list is no command. */
public record Hooks(List<String> before, List<String> afterSnapshot, List<String> after, Duration timeout) {}
