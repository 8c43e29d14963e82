<script>
  import Draft from './Draft.svelte';
  import LikeButton from './LikeButton.svelte';
  import Summary from './Summary.svelte';

  let id = $state('a');
  globalThis.showSummary = (next) => (id = next);
</script>

<LikeButton />
<Draft />
<Summary {id} />
