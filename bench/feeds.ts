/** Seeded feeds: snapshots in which a few records change, come, go or move, and a change log. */

import { dice, times } from "./pieces.ts";
import { article, record, user } from "./records.ts";

type Item = Record<string, unknown>;

const RECORDS = 100;
const ROWS = 5000;

/** Gives the same list each time, after a few edits. New records come first, as in most feeds. */
function polls(size: number, write: (items: Item[]) => string, make = record): Iterable<string> {
  const roll = dice();
  let id = 0;
  const newItem = (): Item => ({ id: id++, ...make(roll) });
  const items = Array.from({ length: RECORDS }, newItem);
  return times(size, () => {
    for (let edits = roll(5); edits > 0; edits--) items[roll(RECORDS)]!.rating = roll(1000);
    if (roll(4) === 0) {
      items.splice(roll(RECORDS), 1);
      items.unshift(newItem());
    }
    if (roll(4) === 0) items.unshift(...items.splice(roll(RECORDS), 1));
    return `${write(items)}\n`;
  });
}

const SCHEMA = {
  type: "struct",
  name: "shop.members.Envelope",
  fields: ["before", "after", "source"].map((field) => ({
    type: "struct",
    fields: Object.keys(user(dice())).map((field) => ({ type: "string", optional: true, field })),
    optional: true,
    field,
  })),
};

/** Inserts, updates and deletes, as Debezium writes them. */
function changeLog(size: number, wrap: (event: object) => object): Iterable<string> {
  const roll = dice();
  const rows = new Map<number, Item>();
  return times(size, (n) => {
    const id = roll(ROWS);
    const before = rows.get(id) ?? null;
    const after = before && roll(20) === 0
      ? null
      : { ...before ?? { id, ...user(roll) }, balance: roll(1e5), updated_at: 19e11 + n };
    if (after) rows.set(id, after);
    else rows.delete(id);
    const source = { connector: "postgresql", db: "shop", table: "members", txId: n, xmin: null };
    const op = !before ? "c" : after ? "u" : "d";
    return `${JSON.stringify(wrap({ before, after, source, op, ts_ms: 19e11 + n }))}\n`;
  });
}

export const FEEDS = {
  polls: (size: number) => polls(size, (items) => JSON.stringify({ items })),
  indentedPolls: (size: number) => polls(size, (items) => JSON.stringify({ items }, null, 2)),
  articlePolls: (size: number) => polls(size, (items) => JSON.stringify({ items }), article),
  changeLog: (size: number) => changeLog(size, (event) => event),
  changeLogWithSchema: (size: number) =>
    changeLog(size, (payload) => ({ schema: SCHEMA, payload })),
};
