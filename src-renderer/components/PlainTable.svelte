<!-- The look of a table whose cells hold more than text. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { children }: { children: Snippet } = $props();
</script>

<div class="table-frame"><table>{@render children()}</table></div>
