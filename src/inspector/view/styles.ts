/**
 * The page's rules can reach only the host, and an important rule from inside beats them all. Sizes
 * are in pixels, because `rem` would follow the page.
 */
export const STYLES = `
:host { all: initial !important; display: block !important; direction: ltr !important; }
:host([floating]) { display: contents !important; }
:host::before, :host::after { content: none !important; }
* { box-sizing: border-box; }
h2, h3, p, dl, dd, ol, pre { margin: 0; padding: 0; }

.panel {
  --page: #f6f6f9; --card: #fff; --line: #dedee7; --text: #1b1b24; --muted: #616173;
  --accent: #5b37e6; --tint: #ece8fd; --bad: #b4232f; --good: #13743f; --warn: #8a5a00;
  --ink: 0.52 0.17;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
  color-scheme: light;
  display: flex; flex-direction: column; gap: 10px; padding: 12px 14px;
  border: 1px solid var(--line); border-radius: 12px;
  background: var(--card); color: var(--text);
  font: 13px/1.5 Inter, system-ui, sans-serif; overflow-wrap: anywhere;
}
@media (prefers-color-scheme: dark) {
  .panel {
    --page: #121218; --card: #1c1c25; --line: #32323f; --text: #ececf3; --muted: #a0a0b2;
    --accent: #ab97ff; --tint: #2b2548; --bad: #ff949b; --good: #72dba0; --warn: #f0c060;
    --ink: 0.78 0.13;
    color-scheme: dark;
  }
}
.floating {
  position: fixed; z-index: 2147483647; right: 12px; bottom: 12px;
  width: min(680px, 100% - 24px); height: min(600px, 100% - 24px); overflow: auto;
  box-shadow: 0 8px 32px #0004;
}
.floating.closed { width: auto; height: auto; padding: 6px 8px 6px 14px; }
@media print { .floating { display: none; } }

header, .tools { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; }
.panel > header { column-gap: 10px; }
h2 { font-size: 15px; }
h3 { flex: 1; font: 600 14px var(--mono); }
code, pre, .link, .change { font: 12px/1.6 var(--mono); }
pre { max-height: 170px; padding: 5px 10px; overflow: auto; border-radius: 8px; background: var(--page); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
button, input {
  min-height: 30px; padding: 3px 10px; border: 1px solid var(--line); border-radius: 8px;
  background: var(--card); color: inherit; font: inherit;
}
input { flex: 1 1 180px; min-width: 0; }
button { cursor: pointer; }
button:hover, [aria-pressed='true'] { border-color: var(--accent); }
[aria-pressed='true'] { background: var(--tint); }
button:disabled, [aria-disabled='true'] { border-color: var(--line); opacity: 0.5; cursor: default; }
.link { min-height: 0; padding: 0; border: 0; border-radius: 2px; color: var(--accent); text-align: left; }
.link:hover { text-decoration: underline; }
.link[aria-current='true'] { color: inherit; font-weight: 700; }

.muted, .unknown, .epic-completed, dt, th, caption { color: var(--muted); }
.success, .epic-running, ins { color: var(--good); text-decoration: none; }
.failure, .epic-stopped, del { color: var(--bad); text-decoration: none; }
.aborted, .waiting, .epic-waiting { color: var(--warn); }
.running { color: var(--accent); }

.legend { display: flex; flex-wrap: wrap; gap: 0 10px; margin-left: auto; font-size: 12px; }
@media (max-width: 700px) {
  .legend { order: 1; width: 100%; }
  .panel > header button { margin-left: auto; }
}
.legend span { display: flex; align-items: center; gap: 4px; }
.legend span::before { content: ''; box-sizing: border-box; width: 11px; height: 11px; border: 2px solid; border-radius: 50%; }
.legend .dispatched::before { background: currentColor; }
.legend .untaken::before { border-style: dotted; }
.legend .failed::before { content: '!'; border: 0; background: var(--bad); color: var(--card); font: 700 9px/11px sans-serif; text-align: center; }

.timeline { flex: none; min-height: 52px; max-height: 380px; overflow: auto; border-radius: 8px; background: var(--page); scrollbar-width: thin; }
.floating .timeline { flex: 1 1 0; min-height: 104px; max-height: none; }
.sheet { display: flex; width: max-content; min-width: 100%; }
.sheet svg { flex: 1 0 auto; font: 10px var(--mono); }
.lanes { position: sticky; left: 0; flex: none; padding: 0 4px 0 10px; background: var(--page); color: var(--muted); }
.lanes b, .lanes span { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.lanes b { padding-top: 5px; color: var(--text); font-size: 11px; line-height: 15px; }
.lanes span { font: 12px/26px var(--mono); }
.lane { stroke: var(--line); }
.cause { fill: none; stroke: var(--muted); stroke-width: 1.2; opacity: 0.5; }
.cause.lit { stroke: var(--text); stroke-width: 1.8; opacity: 1; }
.marble, .bar { fill: currentColor; cursor: pointer; }
.marble { color: oklch(var(--ink) var(--hue)); }
.marble.note, .marble.untaken { color: var(--muted); }
.marble rect { stroke: currentColor; stroke-width: 2; }
.marble text { font-weight: 700; text-anchor: middle; }
.marble.emitted rect, .marble.untaken rect, .marble.note rect, .marble.dispatched:not(.untaken) text { fill: var(--page); }
.marble.untaken rect { stroke-dasharray: 2.4 2; }
.marble.dimmed rect { stroke-opacity: 0.5; }
.marble.dimmed.dispatched:not(.untaken) rect { fill: color-mix(in oklab, currentColor 55%, var(--page)); }
.marble:hover rect, .marble[aria-selected='true'] rect { stroke: var(--text); stroke-width: 3; }
.flag circle { fill: var(--bad); stroke: var(--page); }
.flag path { stroke: var(--page); stroke-width: 1.8; }
.bar.running rect, .bar.waiting rect { fill-opacity: 0.45; }

[role='tablist'] { display: flex; flex-wrap: wrap; gap: 0 4px; border-bottom: 1px solid var(--line); }
[role='tab'] { border: 0; border-bottom: 2px solid transparent; border-radius: 0; color: var(--muted); }
[role='tab'][aria-selected='true'] { border-color: var(--accent); color: inherit; }
[role='tabpanel'] { min-height: 60px; max-height: 420px; overflow: auto; scrollbar-width: thin; }
.floating [role='tabpanel'] { max-height: 38%; }
.badge { padding: 1px 7px; border-radius: 9px; background: var(--tint); color: var(--accent); font-size: 11px; }
.details, .copied { display: grid; grid-template-columns: minmax(0, 1fr); gap: 6px; }
.copied p { flex: 1; }
.details dl { display: grid; grid-template-columns: fit-content(30%) minmax(0, 1fr); align-items: start; gap: 4px 14px; }
.notice { padding: 5px 10px; border-left: 3px solid; border-radius: 4px; background: var(--page); }
.notice strong { display: block; }
.chain { list-style: none; }
.value { font: 12px/1.6 var(--mono); }
.value b { color: var(--accent); font-weight: 400; }
.value > button, .leaf { position: relative; padding: 1px 0 1px 14px; }
.value > button { display: block; width: 100%; min-height: 0; border: 0; border-radius: 4px; outline-offset: -2px; text-align: left; }
.value > button:hover { background: var(--page); }
.value > button::before { content: ''; position: absolute; top: 7px; left: 3px; border: 4px solid transparent; border-left: 6px solid var(--muted); border-right: 0; }
.value > [aria-expanded='true'] { overflow: hidden; color: var(--muted); text-overflow: ellipsis; white-space: nowrap; contain: inline-size; }
.value > [aria-expanded='true']::before { rotate: 90deg; }
.parts { min-width: 160px; margin-left: 5px; padding-left: 4px; border-left: 1px solid var(--line); }
.stretch { white-space: pre-wrap; }
.opened td { padding-top: 0; border: 0; text-align: left; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
caption { caption-side: bottom; padding-top: 6px; text-align: left; }
th, td { padding: 3px 0; font-weight: 400; text-align: left; vertical-align: baseline; }
td { border-top: 1px solid var(--line); }
th + th, td + td { width: 1%; padding-left: 16px; white-space: nowrap; }
th:last-child, td + td:last-child { text-align: right; }
`;
