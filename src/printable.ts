/** Characters that a terminal acts on, or that reorder or hide the text around them. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu;

export function unicodeEscape(unit: number): string {
  return "\\u" + unit.toString(16).padStart(4, "0");
}

/** `text` made safe to show in a message. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => unicodeEscape(character.charCodeAt(0)));
}

/** The start of `text`, safe to show and set off from the message around it. */
export function quoted(text: string): string {
  return "`" + printable(text.length > 40 ? text.slice(0, 40) + "…" : text) + "`";
}
