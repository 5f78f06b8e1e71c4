# A job of version 1, and beside it what it gave. Every later release must run it and give the same fields:
# the intervals under ci: woodruff, which was the default.
version: 1
data: { file: ../survey.csv, na: ["-99"] }
design: { type: multistage, weight: weight, strata: stratum, clusters: [psu] }
rules:
  round: { significant: 6, mode: half-even }
  flag: { cv_above: 0.05 }
defaults: { y: income, quantile_rule: lower }
tables:
  - name: regions
    measures: [mean, gini]
    by: region
    level: 0.9
    outputs: [regions.json, { file: regions.csv, format: csv }]
manifest: manifest.json
