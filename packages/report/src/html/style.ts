export const STYLE = `
:root { color-scheme: light; }
body { margin: 0 auto; padding: 32px 24px 48px; max-width: 970px; color: #1c2733; background: #fff;
  font: 15px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0 0 10px; font-size: 26px; line-height: 1.2; }
h2 { margin: 28px 0 10px; color: #1f4e79; font-size: 19px; }
header p { margin: 2px 0; color: #4a5663; }
.scroll { margin: 0 0 20px; overflow-x: auto; }
table { min-width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
caption { padding-bottom: 6px; font-weight: 600; text-align: left; }
th, td { padding: 2px 12px; text-align: right; white-space: nowrap; vertical-align: baseline; }
th { white-space: normal; vertical-align: bottom; }
th.text, td.text { text-align: left; white-space: normal; }
thead th { border-top: 1.5px solid #1c2733; border-bottom: 1px solid #1c2733; font-weight: 600; }
tbody { border-bottom: 1.5px solid #1c2733; }
tbody tr:hover { background: #f3f6f9; }
tr.opens td { border-top: 1px solid #d5dbe1; }
td span { color: #5a6673; }
sup { color: #a4541a; font-size: 11px; line-height: 0; }
td sup { display: inline-block; width: 0; margin: 0 -2px 0 2px; }
.notes { margin: -8px 0 0; padding: 0; color: #4a5663; font-size: 13px; list-style: none; }
.warnings { padding: 10px 14px 10px 32px; border-left: 3px solid #c8702a; background: #fdf6ee; }
.plots { display: flex; flex-wrap: wrap; gap: 20px 30px; }
figure { margin: 0; width: 470px; max-width: 100%; break-inside: avoid; }
figure.distribution { width: 100%; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { padding: 2px 5px 0; color: #5a6673; font-size: 12.5px; line-height: 1.4; }
.references { color: #4a5663; font-size: 13px; }
@media print { body { padding: 0; } .scroll { overflow: visible; } h2 { break-after: avoid; } tr { break-inside: avoid; } }
`;
