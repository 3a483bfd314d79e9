// Written by `deno task kernel`. Do not edit.
// deno-lint-ignore-file no-namespace
export namespace Byte {
export const APOSTROPHE: u32 = 39;
export const AT_SIGN: u32 = 64;
export const BACKSLASH: u32 = 92;
export const BACKTICK: u32 = 96;
export const BANG: u32 = 33;
export const CASE_BIT: u32 = 32;
export const CLOSE_BRACE: u32 = 125;
export const CLOSE_BRACKET: u32 = 93;
export const CLOSE_PAREN: u32 = 41;
export const COLON: u32 = 58;
export const COMMA: u32 = 44;
export const CR: u32 = 13;
export const DOLLAR: u32 = 36;
export const DOT: u32 = 46;
export const EQUALS: u32 = 61;
export const ESCAPE: u32 = 27;
export const GREATER: u32 = 62;
export const LESS: u32 = 60;
export const LF: u32 = 10;
export const LOWER_B: u32 = 98;
export const LOWER_E: u32 = 101;
export const LOWER_I: u32 = 105;
export const LOWER_U: u32 = 117;
export const LOWER_W: u32 = 119;
export const MINUS: u32 = 45;
export const NON_ASCII: u32 = 128;
export const NUL: u32 = 0;
export const ONE: u32 = 49;
export const OPEN_BRACE: u32 = 123;
export const OPEN_BRACKET: u32 = 91;
export const OPEN_PAREN: u32 = 40;
export const PERCENT: u32 = 37;
export const PLUS: u32 = 43;
export const POUND: u32 = 35;
export const QUESTION: u32 = 63;
export const QUOTE: u32 = 34;
export const RECORD_SEPARATOR: u32 = 30;
export const SEMICOLON: u32 = 59;
export const SLASH: u32 = 47;
export const SPACE: u32 = 32;
export const TAB: u32 = 9;
export const TILDE: u32 = 126;
export const UNDERSCORE: u32 = 95;
export const ZERO: u32 = 48;
export const UPPER_A: u32 = 65;
export const UPPER_T: u32 = 84;
export const LOWER_A: u32 = 97;
}
export namespace Dialect {
export const RUBY: u32 = 0;
export const WORDLESS: u32 = 1;
export const JSON: u32 = 2;
export const SCANNED: u32 = 3;
}
export namespace Expect {
export const FIRST_ITEM: u32 = 0;
export const NEXT_ITEM: u32 = 1;
export const VALUE: u32 = 2;
export const SEPARATOR: u32 = 3;
export const ARROW_OR_SEPARATOR: u32 = 4;
export const NOTHING: u32 = 5;
}
export namespace Kind {
export const SYMBOL: u32 = 0;
export const STRING: u32 = 1;
export const INSPECTED: u32 = 2;
export const LITERAL: u32 = 3;
export const HASH: u32 = 4;
export const ARRAY: u32 = 5;
export const SUBKEYS: u32 = 6;
export const ARGUMENTS: u32 = 7;
export const IGNORED: u32 = 8;
export const RECORD: u32 = 9;
export const DATA_RECORD: u32 = 10;
export const LEAF_RECORD: u32 = 11;
export const REMOVAL: u32 = 12;
}
export namespace Layout {
export const PATCH_LINES: u32 = 0;
export const OPERATION_LINES: u32 = 1;
export const EVENTS: u32 = 2;
export const DIFF: u32 = 3;
export const COLOURED_DIFF: u32 = 4;
}
export namespace Marking {
export const NO_MARKER: u32 = 0;
export const WORD: u32 = 1;
export const ARGUMENTS_AFTER: u32 = 2;
export const ANY_AFTER: u32 = 3;
export const FIRST_HASH: u32 = 4;
export const HASH_AFTER: u32 = 5;
}
export namespace Node {
export const NONE: u32 = 0;
export const ROOT: u32 = 6;
}
export namespace Type {
export const OBJECT: u32 = 0;
export const ARRAY: u32 = 1;
export const STRING: u32 = 2;
export const JSON_TEXT: u32 = 3;
}
export const BUFFER_SIZE: u32 = 12582912;
export const FREE_START: u32 = 296960;
export const HEAP_START: u32 = 297984;
export const MARKER_START: u32 = 296960;
export const MAX_DISTANCE: u32 = 1024;
export const MAX_HEADING: u32 = 32768;
export namespace Role {
export const NO_MORE: u32 = 0;
export const TAKE: u32 = 1;
export const DELETE_WHEN: u32 = 2;
export const KEY: u32 = 3;
export const OUTER_KEY: u32 = 4;
}
export const STATIC_END: u32 = 32768;
export const STATIC_START: u32 = 1024;
export const TOKEN_ROOM: u32 = 1048584;
export const WINDOW_SIZE: u32 = 262144;
export const WINDOW_START: u32 = 32768;
export const WORD_ROOM: u32 = 262144;
export const BRACELESS: u32 = 1;
export const SPACED: u32 = 2;
export const PATH_ALLOWANCE: u32 = 1048576;
export namespace Cell {
export const EXPECTING: u32 = 0;
export const OPEN: u32 = 4;
export const DEPTH: u32 = 8;
export const MAX_DEPTH: u32 = 12;
export const LAST_CLOSER: u32 = 16;
export const READS_ONE_HASH: u32 = 20;
export const DIALECT: u32 = 24;
export const END: u32 = 28;
export const WORD_COUNT: u32 = 32;
export const LINES: u32 = 36;
export const INSTRUCTIONS: u32 = 40;
export const PATCHES: u32 = 44;
export const OPERATIONS: u32 = 48;
export const OUTPUT: u32 = 52;
export const OUTPUT_LENGTH: u32 = 56;
export const FIRST_LINE: u32 = 60;
export const LINE_BYTES: u32 = 64;
export const HAS_DELETED: u32 = 68;
export const FALLBACK_ARRAY: u32 = 72;
export const FALLBACK_KEY: u32 = 76;
export const IS_REPEATED: u32 = 80;
export const DECLINES_LISTS_OF_HASHES: u32 = 84;
export const TREE: u32 = 88;
}
export namespace Field {
export const KIND: u32 = 0;
export const NEXT: u32 = 4;
export const TEXT: u32 = 8;
export const LENGTH: u32 = 12;
export const OUTER: u32 = 8;
export const NOTE: u32 = 12;
export const SIZE: u32 = 16;
}
export const TOKEN_BYTES: u32 = 16;
export const TOKEN_WORDS = 4, ROOT_TOKEN = 0;
export const ALL_BYTES = memory.data<u8>([0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31,32,33,34,35,36,37,38,39,40,41,42,43,44,45,46,47,48,49,50,51,52,53,54,55,56,57,58,59,60,61,62,63,64,65,66,67,68,69,70,71,72,73,74,75,76,77,78,79,80,81,82,83,84,85,86,87,88,89,90,91,92,93,94,95,96,97,98,99,100,101,102,103,104,105,106,107,108,109,110,111,112,113,114,115,116,117,118,119,120,121,122,123,124,125,126,127,128,129,130,131,132,133,134,135,136,137,138,139,140,141,142,143,144,145,146,147,148,149,150,151,152,153,154,155,156,157,158,159,160,161,162,163,164,165,166,167,168,169,170,171,172,173,174,175,176,177,178,179,180,181,182,183,184,185,186,187,188,189,190,191,192,193,194,195,196,197,198,199,200,201,202,203,204,205,206,207,208,209,210,211,212,213,214,215,216,217,218,219,220,221,222,223,224,225,226,227,228,229,230,231,232,233,234,235,236,237,238,239,240,241,242,243,244,245,246,247,248,249,250,251,252,253,254,255]);
