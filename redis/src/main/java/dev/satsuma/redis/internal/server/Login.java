package dev.satsuma.redis.internal.server;

/** Who connects. An empty user is the server's default one. */
public record Login(String user, Secret password) {}
