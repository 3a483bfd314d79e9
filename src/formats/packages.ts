// deno-lint-ignore-file no-import-prefix
/**
 * Lists the parsers as dependencies of the packed tarball, for which `deno pack` counts only real
 * imports. This module is imported only for types, so it never runs and causes no download.
 */

import "npm:js-yaml@5.5.0";
import "npm:toml-eslint-parser@1.0.3";
