version: 1
data: delivery.zip/R.csv
design: eu-silc

prepare:
  join:
    - { file: delivery.zip/D.csv, key: RX030=DB030 }
    - { file: delivery.zip/H.csv, key: RX030=HB030 }
    - { file: delivery.zip/P.csv, key: RB030=PB030, unmatched: missing }
  derive:
    age: max(RX020, 0)
    female: RB090 == 2
    scale: modified_oecd(age, by=RX030)
    income: HY020 / scale
    before_transfers: HY022 / scale
    before_pensions: HY023 / scale

rules: eurostat
defaults:
  y: income

tables:
  - name: indicators
    presets: eu-silc-full
    outputs: [results/indicators.md, results/indicators.json, results/indicators.html]
  - name: employees
    measures: poverty_rate
    domain: PY010G > 0
    outputs: [results/employees.json]

manifest: results/manifest.json
