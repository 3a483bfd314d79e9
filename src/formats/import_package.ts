import type {} from "./packages.ts";

/**
 * Imports a package from npm, which Deno downloads only now. It would download the package at the
 * start of every run if it could see the specifier, even in an `import()` that never runs.
 *
 * packages.ts must list the same version, which puts the package into the lock file and into the
 * dependencies of the packed tarball.
 */
export function importPackage<T>(name: string, version: string): Promise<T> {
  // The tarball's modules are JavaScript, and find their packages in `node_modules`.
  const isPacked = new URL(import.meta.url).pathname.endsWith(".js");
  return import(isPacked ? name : `npm:${name}@${version}`);
}
