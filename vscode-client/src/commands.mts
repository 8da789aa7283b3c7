// The commands that ask the server something and show its answer.

import * as vscode from "vscode";
import { asText } from "./messages.mts";
import { DOCUMENTS, type Server } from "./server.mts";

interface Answer {
  text: string;
  markdown: string;
  error?: string;
  value?: string;
  needs?: Need[];
  steps?: string[];
}

/** A part of an expression whose value the server asks for. */
interface Need {
  name: string;
  prompt: string;
  problem?: string;
}

const EXPLANATION_SCHEME = "abacist-explanation";

export async function evaluate(server: Server): Promise<void> {
  const editor = checkedEditor();
  if (!editor) {
    throw new Error("Select an expression in a Pact, Archetype, Adama or JSON Logic file first.");
  }
  const range = { start: place(editor.selection.start), end: place(editor.selection.end) };
  const answer = await answerWithValues(server, { textDocument: identify(editor), range });
  if (answer.steps) {
    await vscode.commands.executeCommand("markdown.showPreviewToSide", pageOf(answer));
    // The steps are the last paragraph of the text, and the page shows them.
    answer.text = answer.text.slice(0, answer.text.lastIndexOf("\n\n"));
  }
  if (answer.error) {
    void vscode.window.showWarningMessage(asText(answer.text));
  } else {
    void offerValue(answer);
  }
}

/** Asks the user for one value at a time, until the expression needs no more or the user cancels. */
async function answerWithValues(server: Server, selection: object): Promise<Answer> {
  const values = new Map<string, string>();
  for (;;) {
    const answer = await server.execute<Answer>("evaluate", { ...selection, values: Object.fromEntries(values) });
    const need = answer.needs?.[0];
    if (!need) {
      return answer;
    }
    const value = await vscode.window.showInputBox({
      title: need.prompt,
      prompt: asText(need.problem ?? "Write a constant expression, or nothing to skip this one."),
      value: values.get(need.name) ?? "",
    });
    if (value === undefined) {
      return answer;
    }
    values.set(need.name, value);
  }
}

async function offerValue({ text, value }: Answer): Promise<void> {
  const choice = await vscode.window.showInformationMessage(asText(text), ...(value ? ["Copy Value"] : []));
  if (choice && value) {
    await vscode.env.clipboard.writeText(value);
  }
}

/** Explains what is under the cursor, and asks what to explain if that is nothing. */
export async function explain(server: Server): Promise<void> {
  const editor = checkedEditor();
  const context = editor && { textDocument: identify(editor), position: place(editor.selection.start) };
  let answer = context && (await server.execute<Answer>("explain", context));
  if (!answer || answer.error) {
    const topic = await vscode.window.showInputBox({
      prompt: "Explain an operator, a built-in or a diagnostic code",
      placeHolder: "such as * or operand-type",
    });
    if (!topic?.trim()) {
      return;
    }
    answer = await server.execute<Answer>("explain", { ...context, topic: topic.trim() });
  }
  if (answer.error) {
    void vscode.window.showWarningMessage(asText(answer.text));
    return;
  }
  // Not to the side: half an editor is too narrow for the tables.
  await vscode.commands.executeCommand("markdown.showPreview", pageOf(answer));
}

/** The page travels in its address, so it outlives a restart and needs no store. */
function pageOf({ markdown }: Answer): vscode.Uri {
  return vscode.Uri.from({ scheme: EXPLANATION_SCHEME, path: "/Abacist.md", query: markdown });
}

export function provideExplanations(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(EXPLANATION_SCHEME, {
    provideTextDocumentContent: (uri) => uri.query,
  });
}

/** The active editor, if the server is given its document. */
export function checkedEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor && vscode.languages.match(DOCUMENTS, editor.document) ? editor : undefined;
}

export function identify(editor: vscode.TextEditor): { uri: string } {
  return { uri: editor.document.uri.toString() };
}

function place({ line, character }: vscode.Position) {
  return { line, character };
}
