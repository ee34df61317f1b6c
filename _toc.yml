format: jb-book
root: book/index
parts:
  # A part needs at least one page: uncomment its two lines with its first.
  # - caption: What we found
  #   chapters:
  # - caption: The five papers
  #   chapters:
  # - caption: Across the papers
  #   chapters:
  # - caption: Your own paper
  #   chapters:
  - caption: Appendices
    chapters:
      - file: book/bibliography
      - file: book/colophon
