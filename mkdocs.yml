site_name: nx_lowdeg
theme:
  name: readthedocs
  highlightjs: false
nav:
  - Overview: index.md
  - Walks:
      - A file of sites: sites_to_map.md
      - Candidate links: candidate_links.md
      - Correlations: correlation_tree.md
      - A wind farm: wind_farm.md
  - Manual:
      - Inputs: inputs.md
      - Choosing a method: methods.md
      - Paths: paths.md
      - Roots, children and spans: roots.md
      - Capacities: capacity.md
      - Along the streets: streets.md
      - Reading a result: results.md
      - Errors and limits: errors.md
      - Inside networkx: networkx.md
  - Reference:
      - API: api.md
      - Benchmarks: benchmarks.md
      - Architecture: architecture.md
      - How the search works: search.md
      - How claims are kept true: proofs.md
      - Adapters and metrics: extending.md
      - Installing and developing: development.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            heading_level: 3
            members_order: source
            separate_signature: true
            show_root_heading: true
            show_source: false
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
