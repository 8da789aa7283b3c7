- id: abacist
  name: abacist check
  description: Checks Pact, Archetype, Adama and JSON Logic files.
  entry: abacist check --force-exclude
  language: python
  # The settings can give any file a language, so the command itself passes over the files that have none.
  # `text` would leave out UTF-16 files, which pre-commit takes for binary.
  types: [file]
  # The command shares the files out among the cores, and prints one report.
  require_serial: true
- id: abacist-format
  name: abacist format
  description: Formats Pact, Archetype and Adama files.
  entry: abacist format --force-exclude
  language: python
  types: [file]
  require_serial: true
