- id: abacist
  name: abacist check
  description: Checks Pact, Archetype, Adama and JSON Logic files.
  entry: abacist check --force-exclude
  language: python
  # The settings can give any file a language, so the command itself passes over the files that have none.
  types: [text]
  # The command shares the files out among the cores, and prints one report.
  require_serial: true
