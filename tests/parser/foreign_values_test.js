import { deepStrictEqual } from "node:assert/strict";
import { inspect } from "node:util";
import * as fc from "fast-check";
import { fold } from "../support/fold.js";
import { check, document } from "../support/generators.js";
import { treeTable } from "../support/tables.js";

const raw = String.raw;

const TEXTS = [
  ...["datetime.date(2031, 4, 5)", "datetime.datetime(2031, 4, 5, tzinfo=datetime.timezone.utc)"],
  ...[
    "Decimal('1.5')",
    'ObjectId("ab")',
    "new ObjectId('ab')",
    "bson.DBRef(u'a)', 1)",
    "Symbol(a)",
  ],
  ...[
    "Counter({'a': {'b': 1}})",
    "Point(x=1, y=[2, (3,)])",
    "Shop::Money(5)",
    "inf",
    "-inf",
    "nan",
  ],
  ...["<Mode.ON: 1>", "<Sign.MORE: '>'>", "<function <lambda> at 0x7f>", "<__main__.A object>"],
  ...["<QuerySet [<User: O'Neil>, <User: a -> b>]>", "<Buffer 01 02>", "(1/2)"],
  ...["[Object]", "[Array]", "[Circular *1]", "[Function: f]", "[Function: bound f]", "[Getter]"],
  ...["[Function (anonymous)]", "[AsyncFunction: f]", "[Object: null prototype]"],
];

treeTable(
  "printed objects",
  { scan: true },
  TEXTS.map((text) => [
    `x { a: ${text}, b: [ ${text}, ${text} ] }`,
    JSON.stringify({ a: text, b: [text, text] }),
  ]),
);

treeTable("Python's values", { scan: true }, [
  [
    `{'a': 'one '\n      "it's\\n"\n      'two',\n 'b': ['c '\n]}`,
    raw`{"a":"one it's\ntwo","b":["c "]}`,
  ],
  [
    raw`{u'a': u'\xe9', b'b': b'}', u"it's": u"\xe9'", 'n': 10L}`,
    `{"a":"é","b":"}","it's":"é'","n":10}`,
  ],
  [raw`{'text': b'caf\xc3\xa9\n', 'other': b'\xff\x00'}`, raw`{"text":"café\n","other":"ÿ\u0000"}`],
  [
    "{'a': (1, 2), 'b': (1,), 'c': (), 'd': [((1, {'e': ('f',)}),\n  [])]}",
    '{"a":[1,2],"b":[1],"c":[],"d":[[[1,{"e":["f"]}],[]]]}',
  ],
  [
    "x OrderedDict([('a', 1), (2, (3, 4))]) OrderedDict({'b': OrderedDict()})",
    '{"a":1,"2":[3,4],"b":{}}',
  ],
  [
    "[(x)] OrderedDict([('a', OrderedDict([('b', [1])])),\n   ('a2', OrderedDict([]))])",
    '{"a":{"b":[1]},"a2":{}}',
  ],
  ["{'a': [OrderedDict({'b': 1}), OrderedDict([('c', 1), ('c', 2)])]}", '{"a":[{"b":1},{"c":2}]}'],
]);

treeTable("Node's values", { scan: true }, [
  [
    "{ $query: { a$b: undefined }, $: 10n, c: [ -12345678901234567890n ] }",
    '{"$query":{"a$b":null},"$":10,"c":[-12345678901234567890]}',
  ],
  [
    "{\n  a: [Object],\n  b: 'x\\n' +\n    `'\"\\f` +\n    \"'\"\n}",
    raw`{"a":"[Object]","b":"x\n'\"\f'"}`,
  ],
  [
    "{ a: <ref *1> { b: [Circular *1] }, q: [Object: null prototype] { c: 1 } }",
    '{"a":{"b":"[Circular *1]"},"q":{"c":1}}',
  ],
  [
    "{:a=>[Array]} {b: [Object]} { :c => [Array] } { d: {e: [Array]}, f: [[Array]], g: [String] }",
    '{"a":["Array"],"b":["Object"],"c":["Array"],"d":{"e":["Array"]},"f":[["Array"]],"g":["String"]}',
  ],
]);

treeTable(
  "code and damage are no values",
  { scan: true, after: "x " },
  [
    ...['{a: params.fetch("id")}', "{a: User.find(1)}", "{a: (1)}", "{a: (1, 2]}", "{a: [1, 2)}"],
    ...["{a: Foo(1}", "{a: <Foo}", "{a: 1.5n}", "{a: $b}", "{(1, 2): {'b': 1}}"],
    ...["OrderedDict([('a',)])", "OrderedDict([('a', 1, 2)])", "OrderedDict([('a', 1), ()])"],
    ...["OrderedDict([('a', oops), ('b', {'c': [1]})])", "{a: OrderedDict({'b': 1}, 2)}"],
    "{a: OrderedDict([('a', oops), ('b', {'c': 1})])}",
  ].map((text) => [`x ${text} {"next":1}`, '{"next":1}', /^(?:syntax|argument) 1:/]),
);

treeTable("only --scan reads them", {}, [
  ["{a: (1, 2)}\n{a: u'b'}\n{$a: 1}", "{}", /^syntax 1/, /^syntax 2/, /^syntax 3/],
]);

Deno.test("what Node prints of any JSON object is read back", () =>
  check(
    fc.asyncProperty(document, fc.integer({ min: 10, max: 200 }), async (object, breakLength) => {
      const { tree } = await fold(`x ${inspect(object, { depth: null, breakLength })}`, {
        scan: true,
      });
      deepStrictEqual(JSON.parse(tree), object);
    }),
  ));
