/** What the status bar says. */

import type { Problem, Status } from "../protocol";
import type { ServerState } from "../server/connection";

export interface Description {
  /** `$(name)` is one of VS Code's icons. */
  text: string;
  tooltip: string;
  command?: string;
  alarming?: boolean;
}

const EXPLORE = "foidls.openExplorer";
const REASON = "foidls.reason";
const VERDICT_ICONS = new Map([
  ["satisfiable", "pass"],
  ["inconsistent", "error"],
]);

export function describe(server: ServerState, status: Status | undefined, version: number): Description {
  if (server === "stopped") {
    const tooltip = "The language server is not running. Click to start it.";
    return { text: "$(warning) FO(ID): no server", tooltip, command: "foidls.restartServer" };
  }
  if (server === "starting") {
    return { text: "$(sync~spin) FO(ID)", tooltip: "Starting the language server.", command: "foidls.showLog" };
  }
  const state = status?.version === version ? status.state : "stale";
  if (state === "blocked") {
    const tooltip = "Reasoning resumes when the errors are fixed.";
    return { text: "$(circle-slash) FO(ID): errors", tooltip, command: "workbench.actions.view.problems" };
  }

  const problems = status?.problems ?? [];
  const worst = mostPressing(problems);
  const others = problems.length > 1 ? ` (+${problems.length - 1})` : "";
  const headline = worst && `${plain(worst.label)}: ${verdictOf(worst)}${others}`;
  const lines = problems.map((problem) => `${problem.label}: ${verdictOf(problem)}. ${problem.summary}`);
  const say = (text: string, hint: string, command: string) => ({
    text,
    tooltip: [...lines, hint].join("\n"),
    command,
  });

  if (state === "reasoning") return say(`$(sync~spin) ${headline ?? "FO(ID)"}`, "Reasoning…", EXPLORE);
  if (state !== "current") {
    const text = headline ? `${headline} · out of date` : "FO(ID): not checked";
    return say(`$(history) ${text}`, "This text has not been reasoned about. Click to do so now.", REASON);
  }
  if (!worst) return { text: "FO(ID): no theory", tooltip: "This file belongs to no problem." };
  const text = `$(${VERDICT_ICONS.get(worst.verdict) ?? "question"}) ${headline ?? ""}`;
  return { ...say(text, "Click to open the explorer.", EXPLORE), alarming: worst.verdict === "inconsistent" };
}

function mostPressing(problems: Problem[]): Problem | undefined {
  return (
    problems.find((problem) => problem.verdict === "inconsistent") ??
    problems.find((problem) => problem.verdict !== "satisfiable") ??
    problems[0]
  );
}

function verdictOf(problem: Problem): string {
  return problem.complete ? problem.verdict : `${problem.verdict}, incomplete`;
}

/** Keeps a user's name from being read as an icon. */
function plain(name: string): string {
  return name.replaceAll("$(", "\\$(");
}
