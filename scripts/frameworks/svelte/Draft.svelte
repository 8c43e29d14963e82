<!-- Puts a reactive object into the state, and goes on editing it. -->
<script>
  import { drafts, saved } from './drafts';
  import { runtime } from './runtime';

  runtime.add(drafts);
  const stored = runtime.select(drafts, ({ length }) => length);
  const draft = $state({ tags: [], extras: {} });

  function save() {
    runtime.dispatch(saved([draft, { tags: draft.tags, extras: draft.extras }]));
    draft.tags.push('new');
    draft.extras.size = 1;
  }
</script>

<input type="checkbox" onchange={save} />
<output>{$stored} {JSON.stringify(draft)}</output>
