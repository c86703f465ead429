package io.jbtrfs.jobs.btrbk;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Looks up options in nested sections, given outermost first. An inner option overrides an outer one. */
record Scope(List<Block> blocks) {
    Scope with(Block inner) {
        return new Scope(Stream.concat(blocks.stream(), Stream.of(inner)).toList());
    }

    Block innermost() {
        return blocks.getLast();
    }

    Optional<Block> volume() {
        return blocks.stream().filter(block -> block.kind == Block.Kind.VOLUME).findFirst();
    }

    Optional<String> value(String key) {
        return blocks.reversed().stream()
                .flatMap(block -> Stream.ofNullable(block.options.get(key)))
                .map(Block.Option::value)
                .findFirst();
    }

    /** Empty also if the value is "no". */
    Optional<String> enabled(String key) {
        return value(key).filter(value -> !value.equals("no"));
    }

    /** Outer targets come first, unless an inner section repeats them. */
    List<Block> targets() {
        List<Block> all = new ArrayList<>();
        for (Block block : blocks) {
            for (Block target : block.targets) {
                all.removeIf(outer -> outer.url.equals(target.url) && outer.raw == target.raw);
                all.add(target);
            }
        }
        return all;
    }
}
