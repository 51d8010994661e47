/** Decides which executable to run as the server. */

import * as path from "node:path";

export interface Surroundings {
  /** `foidls.server.path`. In an untrusted workspace, this must be the user's own value. */
  setting: string;
  folders: string[];
  trusted: boolean;
  home: string;
  searchPath: string;
  windows: boolean;
  isExecutable: (file: string) => boolean;
}

export type Located = { executable: string } | { failure: string };

const ENVIRONMENTS = [".venv", "venv", "env", ".conda"];
const INSTALL = "Install it with `pip install .` in a clone of the foidls repository, or set foidls.server.path.";

export function locateServer(around: Surroundings): Located {
  const setting = unquoted(around.setting.trim(), around);
  const candidates = setting ? named(setting, around) : [...inWorkspace(around), ...onPath("foidls", around)];
  const executable = candidates
    .map((file) => (around.windows && !/\.exe$/i.test(file) ? `${file}.exe` : file))
    .find((file) => around.isExecutable(file));
  if (executable !== undefined) return { executable };

  // A wrong setting is reported rather than passed over: another server would be a surprise.
  const failure = setting
    ? `foidls.server.path is "${setting}", but no executable was found there.`
    : `The foidls language server was not found. ${INSTALL}`;
  return { failure: around.trusted ? failure : `${failure} The workspace is not searched until you trust it.` };
}

function named(setting: string, around: Surroundings): string[] {
  const paths = pathsOf(around);
  if (/^~[/\\]/.test(setting)) return [paths.join(around.home, setting.slice(2))];
  if (paths.isAbsolute(setting)) return [setting];
  if (!/[/\\]/.test(setting)) return onPath(setting, around);
  const relative = setting.replace(/^\$\{workspaceFolder\}/, ".");
  return trustedFolders(around).map((folder) => paths.join(folder, relative));
}

function inWorkspace(around: Surroundings): string[] {
  const scripts = around.windows ? "Scripts" : "bin";
  return trustedFolders(around).flatMap((folder) =>
    ENVIRONMENTS.map((environment) => pathsOf(around).join(folder, environment, scripts, "foidls")),
  );
}

function onPath(name: string, around: Surroundings): string[] {
  const paths = pathsOf(around);
  const folders = around.searchPath.split(paths.delimiter).map((folder) => unquoted(folder, around));
  // A relative entry would be resolved against the workspace.
  return folders.filter((folder) => paths.isAbsolute(folder)).map((folder) => paths.join(folder, name));
}

/** Windows allows quotes around an entry of PATH, and its "Copy as path" adds them. */
function unquoted(file: string, around: Surroundings): string {
  return around.windows ? file.replace(/^"(.*)"$/, "$1") : file;
}

function trustedFolders(around: Surroundings): string[] {
  return around.trusted ? around.folders : [];
}

function pathsOf(around: Surroundings): path.PlatformPath {
  return around.windows ? path.win32 : path.posix;
}
