# yaml-language-server: $schema=../schemas/job.schema.json
# Run it with: svyineq run examples/job.yaml
version: 1
data: survey.csv
design: design.yaml

rules:
  round:
    decimals: 3
    overrides:
      - { measures: [mean, median, group_mean], decimals: -1 }
  flag: { cv_above: 0.166 }
  suppress: { n_below: 30, cv_above: 0.333 }

defaults:
  y: income

tables:
  - name: regions
    title: Income inequality by region
    measures: [median, gini, poverty_rate]
    by: region
    outputs: [results/regions.csv, results/regions.html]
    plots: results/plots

  - name: median-groups
    presets: beach-davidson
    outputs: [results/median-groups.md, results/median-groups.json]

  - name: rif
    measures: gini
    influence: { file: results/gini.parquet, id: id }

manifest: results/manifest.json
