package dev.airocbridge.bench.model;

/**
 * What a run asked for, with each default spelt out. A chip or a peer may have granted less.
 *
 * @param baud 0 if there is no UART to be seen
 */
public record Request(Link link, int baud) {}
