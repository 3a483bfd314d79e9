/** What it takes to track and print where values came from. */

export { printOrigins } from "../origins/print.ts";
export { OriginTracker } from "../origins/tracker.ts";
