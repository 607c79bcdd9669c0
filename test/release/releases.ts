import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A release's folder is named after its commit or its version. */
export const RELEASES = readdirSync(__dirname).filter((name) => /^(?:[\da-f]{7,40}|\d+\.\d+\.\d+)$/.test(name));

export const releaseFile = (release: string, name: string) => join(__dirname, release, name);

export const readText = (release: string, name: string) => readFileSync(releaseFile(release, name), 'utf8');

export const readJson = (release: string, name: string): unknown => JSON.parse(readText(release, name));
