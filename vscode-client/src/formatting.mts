// Offers the server's formatter only for the languages that it formats.

import {
  DocumentFormattingRequest,
  DocumentOnTypeFormattingRequest,
  DocumentRangeFormattingRequest,
  type LanguageClient,
  type StaticFeature,
} from "vscode-languageclient/node";

const documentSelector = ["pact", "archetype", "adama"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

/**
 * The client registers a formatter for every document that the server reads. With a second one for JSON and YAML,
 * VS Code would no longer format those files until the user chose between the two.
 */
export function ownFormatting(client: LanguageClient): StaticFeature {
  return {
    fillClientCapabilities() {},
    initialize(capabilities) {
      const whole = client.getFeature(DocumentFormattingRequest.method);
      const range = client.getFeature(DocumentRangeFormattingRequest.method);
      const typed = client.getFeature(DocumentOnTypeFormattingRequest.method);
      for (const feature of [whole, range, typed]) {
        feature.clear();
      }
      const triggers = capabilities.documentOnTypeFormattingProvider;
      if (triggers) {
        whole.register({ id: "formatting", registerOptions: { documentSelector } });
        range.register({ id: "range-formatting", registerOptions: { documentSelector } });
        typed.register({ id: "on-type-formatting", registerOptions: { ...triggers, documentSelector } });
      }
    },
    getState: () => ({ kind: "static" }),
    clear() {},
  };
}
