/** Users' text never stands in a subject or a stream's name: a digest of it does. */

import { createHash } from "node:crypto";

export function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

/** The start of the name of all that belongs to a tree, and of nothing that belongs to another. */
export function prefixOf(tree: string): string {
  return `populate-${tree.replace(/[^a-z\d]/gi, "").slice(0, 24)}-${digestOf(tree)}`;
}

export function randomId(): string {
  return crypto.randomUUID().replaceAll("-", "").slice(-12);
}
