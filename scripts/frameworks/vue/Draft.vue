<!-- Puts a reactive object into the state, and goes on editing it. -->
<script setup>
import { reactive, shallowRef } from 'vue';
import { drafts, saved } from './drafts';
import { runtime } from './runtime';

runtime.add(drafts);
const stored = shallowRef(0);
runtime.select(drafts).subscribe(({ length }) => (stored.value = length));
const draft = reactive({ tags: [], extras: {} });

function save() {
  runtime.dispatch(saved([draft, { tags: draft.tags, extras: draft.extras }]));
  draft.tags.push('new');
  draft.extras.size = 1;
}
</script>

<template>
  <input type="checkbox" @change="save" />
  <output>{{ stored }} {{ JSON.stringify(draft) }}</output>
</template>
