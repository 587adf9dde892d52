package dev.satsuma.compatibility.internal;

import dev.satsuma.compatibility.internal.cycle.Inner;

/** Half of a cycle between packages, for the check to find. */
public record Outer(Inner inner) {}
