import { treeTable } from "../support/tables.js";

const refused = (column) => new RegExp(`^syntax \\d:${column}: .*start with a zero.*quotes`, "s");

treeTable("a leading zero", {}, [
  ['{"zip": 01234}', "{}", refused(9)],
  ['{"a":1,"b" : -007}', "{}", refused(14)],
  ['{"a": 089}', "{}", refused(7)],
  ['{"a": [1, [00]]}', "{}", refused(12)],
  ['{"a": {\n  :b => [{mode: 0644}]\n}}', "{}", refused(17)],
  ['{a: [010, {b: 010, "c": [010]}]}', "{}", refused(26)],
  ['[{"a": 01}, {"b": 0}]', '{"b":0}', refused(8)],
  ['{:a=>0644, b: 0644, "c"=>[0644]}', '{"a":420,"b":420,"c":[420]}'],
  ['{"a": {"b": 1}, :c => 010, "d": 1, 010 => 2}', '{"a":{"b":1},"c":8,"d":1,"8":2}'],
  ['{"a": 1}\n{a: ["b": 1, 010]}', '{"a":[{"b":1},8]}'],
  ['populate "a": 0644, b: {"c": 010}', '{"a":420,"b":{"c":8}}'],
  ['{"a": [0, -0, 0.5, 0e1, 0x10, 0o17, 0001-02-03]}', '{"a":[0,-0,0.5,0e1,16,15,"0001-02-03"]}'],
]);

treeTable("a leading zero with --scan", { scan: true }, [
  [`x {"a": 01, "b": {"c": 1}} {'d': 01} {:mode=>0644}`, '{"mode":420}'],
]);

treeTable("a leading zero with --after", { after: "x " }, [['x {"a": 01}', "{}", refused(9)]]);
