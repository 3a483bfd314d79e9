import { libraryPipeline } from "../../src/library/library_pipeline.ts";
import { settingsFrom } from "../../src/options/settings.ts";

/** The pipeline that a `PatchLineStream` with these options has. */
export function pipelineOf(options, kernels) {
  return libraryPipeline(settingsFrom(options, ["library", "PatchLineStream"]), kernels);
}
