import { Reflector } from '@nestjs/core';

/** Tells the guard that a route counts its own queries against the rate limits, once it has parsed them. */
export const RunsQueries = Reflector.createDecorator<true>();
