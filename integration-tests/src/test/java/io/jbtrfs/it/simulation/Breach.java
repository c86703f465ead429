package io.jbtrfs.it.simulation;

/** Reports a broken rule, with the seed, the night and all that led up to it. */
final class Breach extends AssertionError {
    private static final long serialVersionUID = 1;

    private final Rule rule;

    Breach(Rule rule, String story) {
        super(story);
        this.rule = rule;
    }

    Rule rule() {
        return rule;
    }

    String headline() {
        return getMessage().lines().findFirst().orElseThrow();
    }
}
