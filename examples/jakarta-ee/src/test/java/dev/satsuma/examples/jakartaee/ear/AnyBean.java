package dev.satsuma.examples.jakartaee.ear;

import jakarta.enterprise.context.ApplicationScoped;

/** Makes a WAR a bean archive. */
@ApplicationScoped
public class AnyBean {}
