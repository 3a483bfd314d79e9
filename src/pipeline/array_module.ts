/** What it takes to reach into arrays. */

export { KeyReport } from "../engine/key_report.ts";
export { arrayEditorFor } from "../rule/arrays/array_editors.ts";
