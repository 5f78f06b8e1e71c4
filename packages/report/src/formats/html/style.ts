export const STYLE = `
:root { color-scheme: light; }
body { margin: 0 auto; padding: 32px 24px 48px; max-width: 970px; color: #1c2733; background: #fff;
  font: 15px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0 0 10px; font-size: 28px; line-height: 1.2; }
h2 { margin: 26px 0 10px; color: #1f4e79; font-size: 19px; }
header p { margin: 2px 0; color: #4a5663; font-size: 14px; }
.headline { display: grid; grid-template-columns: repeat(auto-fill, minmax(210px, 1fr)); gap: 16px 24px; margin: 22px 0 0; }
.headline div { display: grid; grid-row: span 3; grid-template-rows: subgrid; gap: 0; padding-top: 6px; border-top: 2px solid #1f4e79; break-inside: avoid; }
.headline dt { font-size: 13.5px; line-height: 1.3; }
.headline dd { margin: 0; }
.headline strong { color: #1f4e79; font-size: 26px; line-height: 1.3; }
.headline .long { font-size: 17px; line-height: 2; }
.limits { color: #5a6673; font-size: 12.5px; }
.scroll { margin: 0 0 20px; overflow-x: auto; }
table { min-width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
caption { padding-bottom: 6px; font-weight: 600; text-align: left; }
th, td { padding: 3px 14px 3px 0; text-align: right; vertical-align: baseline; }
td { white-space: nowrap; }
th { line-height: 1.3; vertical-align: bottom; }
th.text, td.text { text-align: left; white-space: normal; }
thead th { border-top: 1.5px solid #1c2733; border-bottom: 1px solid #1c2733; font-weight: 600; }
tbody { border-bottom: 1.5px solid #1c2733; }
tbody tr:hover { background: #f3f6f9; }
tr.opens td { border-top: 1px solid #d5dbe1; }
td span, td small { color: #5a6673; font-size: 11.5px; }
td small { display: block; line-height: 1.2; }
sup { margin-left: 2px; color: #a4541a; font-size: 11px; line-height: 0; }
sup.kind { color: #5a6673; font-size: 9px; }
td sup { display: inline-block; min-width: 10px; margin-right: -12px; text-align: left; }
.notes { margin: -8px 0 0; padding: 0; color: #4a5663; font-size: 13px; list-style: none; }
summary { margin: 12px 0; color: #1f4e79; font-size: 14px; cursor: pointer; }
.warnings { margin: 20px 0 0; padding: 10px 14px 10px 32px; border-left: 3px solid #c8702a; background: #fdf6ee; font-size: 13.5px; }
.plots { display: flex; flex-wrap: wrap; gap: 16px 30px; }
figure { margin: 0; width: 470px; max-width: 100%; break-inside: avoid; }
figure.distribution { width: 100%; }
figure.domains { display: flex; flex-wrap: wrap; align-items: flex-end; gap: 12px 20px; width: 100%; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { width: 100%; color: #5a6673; font-size: 12.5px; line-height: 1.4; }
.references { color: #4a5663; font-size: 13px; }
.references p { margin: 4px 0; }
@page { margin: 15mm; }
@media print {
  body { width: 970px; padding: 0; zoom: 0.7; }
  .scroll { overflow: visible; }
  h2, caption { break-after: avoid; }
  tr, .notes, figure div { break-inside: avoid; }
  .notes { break-before: avoid; }
  details:not([open]) { display: none; }
}
`;
