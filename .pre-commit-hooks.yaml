- id: foidls-check
  name: foidls check
  description: Find mistakes and conflicts in FO(ID) specifications.
  entry: foidls check --force-exclude
  language: python
  files: \.(idp|fodot|idpz3|fo)$
  require_serial: true # foidls uses all cores itself

- id: foidls-format
  name: foidls format
  description: Lay out FO(ID) specifications in one style.
  entry: foidls format --force-exclude
  language: python
  files: \.(idp|fodot|idpz3|fo)$
  require_serial: true
