// Also compiled into the kernel: kernel/README.md says what it may contain.

/** Whether a terminal acts on a character, or it reorders or hides the text around it. */
export function isUnprintable(code: number): boolean {
  if (code < 0x2000) return code < 0x20 || (code >= 0x7f && code <= 0x9f) || code === 0x61c;
  return code === 0x200b || code === 0x200e || code === 0x200f ||
    (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069) ||
    (code >= 0xd800 && code <= 0xdfff) || code === 0xfeff;
}

export function unicodeEscape(unit: number): string {
  return "\\u" + unit.toString(16).padStart(4, "0");
}

/** `text` made safe to show in a message. */
export function printable(text: string): string {
  return text.replace(/[^ -~]/gu, (character) => {
    const code = character.codePointAt(0)!;
    return isUnprintable(code) ? unicodeEscape(code) : character;
  });
}

/** The start of `text`, safe to show and set off from the message around it. */
export function quoted(text: string): string {
  return "`" + printable(text.length > 40 ? text.slice(0, 40) + "…" : text) + "`";
}
