import { svelte } from '@sveltejs/vite-plugin-svelte';
import react from '@vitejs/plugin-react';
import vue from '@vitejs/plugin-vue';

export default {
  plugins: [react(), vue(), svelte({ configFile: false })],
  server: { watch: { ignored: ['**/.next/**'] } },
  build: {
    rolldownOptions: { input: ['react.html', 'vue.html', 'svelte.html', 'angular.html'] },
  },
};
