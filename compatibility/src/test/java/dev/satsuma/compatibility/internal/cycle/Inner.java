package dev.satsuma.compatibility.internal.cycle;

import dev.satsuma.compatibility.internal.Outer;

/** Half of a cycle between packages, for the check to find. */
public record Inner(Outer outer) {}
