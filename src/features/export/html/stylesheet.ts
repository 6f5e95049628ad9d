import { COLOURS, METHOD_COLOURS } from '../palette.js';

const CJK = "'PingFang SC', 'Microsoft YaHei', 'Noto Sans CJK SC'";

/** Without nesting, so that the file also opens in the old browsers of the people it is sent to. */
export const STYLESHEET = `
:root { ${Object.entries(COLOURS)
  .map(([name, colour]) => `--${name}: #${colour};`)
  .join(' ')}
  --mono: ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', ${CJK}, monospace; }
* { box-sizing: border-box; }
body { margin: 0; background: #fff; color: var(--text); overflow-wrap: anywhere;
  font: 15px/1.55 Inter, system-ui, 'Segoe UI', ${CJK}, sans-serif; }
a { color: var(--accent); text-decoration: none; }
a:hover, a[href*=':'] { text-decoration: underline; }
small { color: var(--muted); font-size: inherit; font-weight: 400; }
h1, h2, h3, h4 { margin: 0 0 .6em; line-height: 1.3; font-weight: 650; }
h1 { margin: 0; font-size: 2.1em; }
h2 { padding-bottom: .35em; border-bottom: 2px solid var(--text); font-size: 1.55em; }
h3 { font-size: 1.25em; }
h4 { font-size: 1.12em; }
section { padding-top: 2.2em; }
p, ul, ol, pre, table, blockquote { margin: 0 0 .7em; }
li p { margin-bottom: .2em; }
blockquote { padding-left: 1em; border-left: 3px solid var(--line); color: var(--muted); }
code, pre, .endpoint, [data-method] { font-family: var(--mono); font-size: .88em; }
code { padding: .1em .3em; border-radius: 4px; background: var(--sunken); }
pre { padding: .8em 1em; border-radius: 8px; background: var(--sunken); font-size: .84em; white-space: pre-wrap; }
var { color: #${METHOD_COLOURS.get('GET')}; font-style: normal; }
.label { margin: 1.2em 0 .35em; font-weight: 600; }
.caption { margin-bottom: .35em; font-size: .9em; }
.warning { padding: .6em .9em; border-radius: 8px; background: var(--warning); }
.endpoint { display: flex; gap: .8em; padding: .6em .9em; border: 1px solid var(--line); border-radius: 8px;
  background: var(--sunken); }
.endpoint b { flex: none; font-size: 1em; }
[data-method] { color: var(--muted); }
${Array.from(METHOD_COLOURS, ([method, colour]) => `[data-method='${method}'] { color: #${colour}; }`).join('\n')}
table { width: 100%; border-collapse: collapse; table-layout: fixed; font-size: .92em; }
th, td { padding: .42em .6em; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th { background: var(--sunken); color: var(--muted); font-size: .9em; font-weight: 600; }
td:first-child { padding-left: calc(.6em + var(--depth, 0) * .9em);
  background: repeating-linear-gradient(90deg, var(--line) 0 1px, transparent 1px .9em) .75em 0 / calc(var(--depth, 0) * .9em - 2px) 100% no-repeat; }
td:first-child code { padding: 0; background: none; font-weight: 600; }
nav a { display: flex; gap: .5em; align-items: baseline; padding: .15em 0 .15em calc(var(--level) * 1em - 1em); color: inherit; }
nav small { flex: none; }
nav b { flex: none; margin-left: auto; font-size: .75em; }
nav .group { margin-top: .5em; font-weight: 600; }
nav h2 { border: 0; margin: 0; font-size: 1.1em; }

@media screen {
  header, main, nav { max-width: 1000px; padding: 0 clamp(14px, 4vw, 48px); }
  header { padding-top: 48px; }
  main { padding-bottom: 30vh; }
  nav { padding-top: 24px; font-size: .9em; }
  section { content-visibility: auto; contain-intrinsic-size: auto 600px; }
}
@media screen and (min-width: 1000px) {
  body { padding-left: 320px; }
  header, main { margin: auto; }
  nav { position: fixed; inset: 0 auto 0 0; width: 320px; padding: 24px 20px; overflow: auto;
    border-right: 1px solid var(--line); background: var(--sunken); }
}
@media screen and (max-width: 640px) {
  table { font-size: .8em; }
  th, td { padding-right: .2em; padding-left: .3em; }
}

@page { margin: 18mm 16mm; @bottom-center { content: counter(page); color: #${COLOURS.muted}; font: 8pt sans-serif; } }
@media print {
  body { font-size: 9.5pt; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
  header { margin: 12mm 0 8mm; }
  nav { columns: 2; column-gap: 12mm; break-after: page; }
  nav h2 { column-span: all; }
  nav > :nth-child(2) { margin-top: 0; }
  section:first-child { padding-top: 0; }
  h2, h3, h4, .label, .caption, .endpoint, .label + p, nav .group, thead { break-after: avoid; }
  tr, .endpoint, nav a { break-inside: avoid; }
  pre { orphans: 4; widows: 4; }
}
`;
