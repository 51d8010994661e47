#!/usr/bin/env bash
# Runs the tests in this folder, or those named, against vscode-extension/foidls.vsix. See docs/editors.md.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
export EDITORS=${XDG_CACHE_HOME:-$HOME/.cache}/foidls/editors

"$here/install.sh" "$EDITORS"
(($#)) || set -- "$here"/*.test.mjs
node --test --test-concurrency=1 --test-reporter=spec "$@"
